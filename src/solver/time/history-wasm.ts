import { pair, Routine } from '../../numerics/wasm/assembler.js';
import { compiled } from '../../numerics/wasm/scratch.js';

type Five = [number, number, number, number, number];

export interface HistoryLoops {
  /** out = Σ weight·source over five sources, two entries at a time. Arrays are given by their byte offsets. */
  combine(out: number, pairs: number, ...sourcesAndWeights: [...Five, ...Five]): void;
  /** For a short state this takes a fraction of the time of a typed array's `set`. */
  copy(out: number, pairs: number, source: number): void;
}

function combine(): Routine {
  const routine = new Routine([...new Array(7).fill('integer'), ...new Array(5).fill('real')]);
  const [out, pairs, ...rest] = routine.parameters;
  const sources = rest.slice(0, 5);
  const weights = rest.slice(5).map((weight) => routine.keep(pair.of(weight), 'pair'));
  routine.repeat(
    pairs,
    [out, ...sources].map((address) => [address, 2]),
    () => {
      const [first, ...others] = sources.map((source, j) => pair.times(weights[j], pair.load(source)));
      routine.run(pair.store(out, 0, pair.add(first, ...others)));
    },
  );
  return routine;
}

function copy(): Routine {
  const routine = new Routine(['integer', 'integer', 'integer']);
  const [out, pairs, source] = routine.parameters;
  routine.repeat(
    pairs,
    [out, source].map((address) => [address, 2]),
    () => routine.run(pair.store(out, 0, pair.load(source))),
  );
  return routine;
}

export function historyLoops(): HistoryLoops | undefined {
  return compiled(['history'], () => ({ combine: combine(), copy: copy() }));
}
