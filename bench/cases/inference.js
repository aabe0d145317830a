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

const single = { name: 'one start', prepare: fitting({ starts: 1 }) };
const inThreads = (uncertainty) => ({
  name: `inference: ${uncertainty} of fits/ec.yaml, two threads`,
  repeats: 2,
  prepare: fitting({ uncertainty }, 2),
  rival: { name: 'one thread', prepare: fitting({ uncertainty }) },
});

export default [
  { name: 'inference: default fit of fits/ec.yaml', prepare: fitting({}), rival: single },
  { name: 'inference: profiles of fits/ec.yaml', prepare: fitting({ uncertainty: 'profile' }), rival: single },
  inThreads('bootstrap'),
  inThreads('mcmc'),
];
