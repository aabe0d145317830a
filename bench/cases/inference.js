import { fork } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { fit } from '../../dist/index.js';
import { loadStudy, threadPool } from '../../dist/node.js';

const path = fileURLToPath(new URL('../../fits/ec.yaml', import.meta.url));

function fitting(options, threads = 1) {
  return async () => {
    const [study, pool] = [await loadStudy(path), threadPool(threads)];
    return { run: () => fit(study, { ...options, pool }) };
  };
}

/** Two processes that each do the whole fit at once: the best that this machine's cores can give. */
function inProcesses(options) {
  return () => {
    const children = [0, 1].map(() => fork(fileURLToPath(new URL('../fitter.js', import.meta.url)), [path]));
    process.on('exit', () => children.map((child) => child.kill()));
    const ask = (child) => child.send(options) && once(child, 'message');
    return { run: () => Promise.all(children.map(ask)), jobs: 2 };
  };
}

const single = { name: 'one start', prepare: fitting({ starts: 1 }) };
const inThreads = (uncertainty) => ({
  name: `inference: ${uncertainty} of fits/ec.yaml, two threads`,
  repeats: 4,
  prepare: fitting({ uncertainty }, 2),
  rival: { name: 'two processes', prepare: inProcesses({ uncertainty }) },
});

export default [
  { name: 'inference: default fit of fits/ec.yaml', prepare: fitting({}), rival: single },
  { name: 'inference: profiles of fits/ec.yaml', prepare: fitting({ uncertainty: 'profile' }), rival: single },
  inThreads('bootstrap'),
  inThreads('mcmc'),
];
