import { type Code, pair, Routine } from '../../../numerics/wasm/assembler.js';
import { compiled } from '../../../numerics/wasm/scratch.js';

/** Loops over one species' modes at every site, two at a time. Arrays are given by their byte offsets. */
export interface SiteLoops {
  /** y = factor·base */
  set(y: number, factors: number, pairs: number, sites: number, base: number): void;
  /** y += factor·base */
  add(y: number, factors: number, pairs: number, sites: number, base: number): void;
  /** y += factor·dose, with one dose for each site */
  dose(y: number, factors: number, pairs: number, sites: number, doses: number): void;
}

function loop(kind: keyof SiteLoops): Routine {
  const routine = new Routine(new Array(5).fill('integer'));
  const [y, factors, pairs, sites, source] = routine.parameters;
  const dosed = kind === 'dose';
  routine.repeat(sites, dosed ? [[source, 1]] : [], () => {
    const [factor, count] = [factors, pairs].map((start) => routine.keep(start, 'integer'));
    const amount = dosed ? routine.keep(pair.spread(source), 'pair') : pair.load(source);
    const strides = [y, factor, ...(dosed ? [] : [source])].map((address): [Code, number] => [address, 2]);
    routine.repeat(count, strides, () => {
      const term = pair.times(pair.load(factor), amount);
      routine.run(pair.store(y, 0, kind === 'set' ? term : pair.add(pair.load(y), term)));
    });
  });
  return routine;
}

export function siteLoops(): SiteLoops | undefined {
  return compiled(['modes', 'sites'], () => ({ set: loop('set'), add: loop('add'), dose: loop('dose') }));
}
