"""Executes notebooks in Deno's Jupyter kernel, and fails on the first error. Needs nbclient."""
import argparse
import json
import os
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

HERE = Path(__file__).resolve().parent
DENO = HERE / "node_modules" / "deno" / "bin.cjs"


def execute(notebook, folder):
    client = NotebookClient(
        notebook, kernel_name="deno", timeout=300, resources={"metadata": {"path": str(folder)}}, record_timing=False
    )

    async def collect_late_outputs(cell, cell_index, **_):
        """Deno may send a cell's value after it has reported itself idle, when nbclient no longer listens."""
        marker = client.kc.execute("undefined", store_history=False)
        while True:
            message = await client.kc.get_iopub_msg(timeout=60)
            if message["parent_header"].get("msg_id") != marker:
                client.process_message(message, cell, cell_index)
            elif message["content"].get("execution_state") == "idle":
                return

    client.on_cell_executed = collect_late_outputs
    client.execute()


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("notebooks", nargs="*", type=Path, default=sorted(HERE.glob("*.ipynb")))
parser.add_argument("--save", action="store_true", help="write the new outputs into the notebooks")
arguments = parser.parse_args()
if not DENO.exists():
    parser.error("Deno is missing: run `npm ci --prefix notebooks`")

# The kernel is registered in a scratch folder, which leaves the user's own Jupyter as it is.
with tempfile.TemporaryDirectory() as scratch:
    kernel = Path(scratch, "kernels", "deno")
    kernel.mkdir(parents=True)
    command = ["node", str(DENO), "jupyter", "--kernel", "--conn", "{connection_file}"]
    (kernel / "kernel.json").write_text(json.dumps({"argv": command, "display_name": "Deno", "language": "typescript"}))
    os.environ.update(JUPYTER_PATH=scratch, DENO_DIR=scratch, DENO_NO_UPDATE_CHECK="1", NO_COLOR="1")
    for path in arguments.notebooks:
        notebook = nbformat.read(path, as_version=4)
        execute(notebook, path.parent)
        if arguments.save:
            nbformat.write(notebook, path)
        print(f"{path.name} ran")
