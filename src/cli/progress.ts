import type { Progress } from '../analysis/fit.js';

/** Shows progress on standard error once work has taken over a second: on one line in a terminal, else now and then. */
export function progressLine(): { report(progress: Progress): void; clear(): void } {
  const { isTTY } = process.stderr;
  let due = Date.now() + 1000;
  let shown = false;
  let current = { stage: '', since: 0, done: 0 };
  return {
    report({ stage, done, total }) {
      const now = Date.now();
      if (stage !== current.stage) current = { stage, since: now, done };
      if (now < due) return;
      due = now + (isTTY ? 200 : 5000);
      const left =
        total && done > current.done
          ? `, about ${Math.ceil(((now - current.since) * (total - done)) / (done - current.done) / 1000)} s left`
          : '';
      const line = total ? `${stage}: ${done} of ${total}${left}` : `${stage}: step ${done}`;
      process.stderr.write(isTTY ? `\r\x1b[K${line}` : `${line}\n`);
      shown = true;
    },
    clear() {
      if (shown && isTTY) process.stderr.write('\r\x1b[K');
    },
  };
}
