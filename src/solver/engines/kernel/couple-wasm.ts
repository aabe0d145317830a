import { type Code, pair, Routine, real } from '../../../numerics/wasm/assembler.js';
import { compiled } from '../../../numerics/wasm/scratch.js';

/**
 * Where a lone couple at m rings keeps its numbers, in doubles.
 *
 * - A table has a row for each two modes: their rates, their dampings and their m² weights, two of each.
 * - The state has, for each two modes, their amplitudes at each ring.
 * - The rings have each one's share of the area, rate and rate per volt, then the means of those two.
 * - After the rings comes a block for each transport: its gain, its gain per volt, `free` and `response`.
 */
export function placesFor(
  m: number,
): Record<'row' | 'rates' | 'perVolt' | 'means' | 'blocks' | 'response' | 'block', number> {
  return {
    row: WEIGHTS + 2 * m * m,
    rates: m,
    perVolt: 2 * m,
    means: 3 * m,
    blocks: 3 * m + 2,
    response: FREE + m,
    block: FREE + m + m * m,
  };
}

export const [RATE, DAMPING, WEIGHTS] = [0, 2, 4];
export const [GAIN, GAIN_PER_VOLT, FREE] = [0, 1, 2];

/** The loops of `Transport` and `Rings`, written out for a number of rings. Arrays are given by their byte offsets. */
export interface CoupleLoops {
  /** Fills a block's `free`, with the dampings of the last step. */
  relax(table: number, base: number, pairs: number, block: number): void;
  /** The same for a new length of step, which also fills the dampings and the `response`. */
  respond(table: number, base: number, pairs: number, block: number, tau: number): void;
  balance(rings: number, finite: number, bulkRate: number, bulkPerVolt: number): void;
  // biome-ignore format: one signature
  advance(table: number, base: number, pairs: number, block: number, rings: number, y: number, tau: number, step: number): number;
}

const range = (count: number): number[] => [...new Array(count).keys()];
const sum = (terms: readonly Code[]): Code => real.add(terms[0], ...terms.slice(1));
const total = (both: Code): Code => real.add(pair.lane(both, 0), pair.lane(both, 1));

function relax(m: number, fresh: boolean): Routine {
  const routine = new Routine(['integer', 'integer', 'integer', 'integer', ...(fresh ? ['real' as const] : [])]);
  const [table, base, pairs, block, tau] = routine.parameters;
  const places = placesFor(m);
  const [one, taus] = (fresh ? [real.of(1), tau] : []).map((value) => routine.keep(pair.of(value), 'pair'));
  const [free, response] = [m, fresh ? m * m : 0].map((count) => range(count).map(() => routine.variable('pair')));
  const strides = [[table, places.row] as const, [base, 2 * m] as const];
  routine.repeat(pairs, strides, () => {
    const made = fresh && pair.over(one, pair.add(one, pair.times(taus, pair.load(table, RATE))));
    const damping = routine.keep(made || pair.load(table, DAMPING), 'pair');
    if (fresh) routine.run(pair.store(table, DAMPING, damping));
    const left = range(m).map((j) => routine.keep(pair.times(damping, pair.load(base, 2 * j)), 'pair'));
    const weight = (e: number): Code => pair.load(table, WEIGHTS + 2 * e);
    for (const [i, one] of free.entries())
      routine.set(one, pair.add(pair.add(...(left.map((z, j) => pair.times(z, weight(i * m + j))) as [Code])), one));
    for (const [e, one] of response.entries()) routine.set(one, pair.add(one, pair.times(damping, weight(e))));
  });
  routine.run(free.map((both, i) => real.store(block, FREE + i, total(both))));
  routine.run(response.map((both, e) => real.store(block, places.response + e, real.times(tau, total(both)))));
  return routine;
}

/** free + response·rates at one ring, for the block that starts `at` doubles after an address. */
function change(address: Code, at: number, ring: number, rates: readonly Code[]): Code {
  const row = at + placesFor(rates.length).response + ring * rates.length;
  const made = rates.map((rate, j) => real.times(real.load(address, row + j), rate));
  return sum([real.load(address, at + FREE + ring), ...made]);
}

/** The matrix is a positive definite one with scaled columns, so Gauss's elimination needs no pivoting. */
function balance(m: number, transports: number): Routine {
  const routine = new Routine(['integer', 'real', 'real', 'real']);
  const [rings, finite, bulkRate, bulkPerVolt] = routine.parameters;
  const places = placesFor(m);
  const blocks = range(transports).map((t) => places.blocks + t * places.block);
  const weighed = (gain: number, term: (at: number) => Code): Code =>
    sum(blocks.map((at) => real.times(real.load(rings, at + gain), term(at))));
  const entry = (i: number, j: number): Code =>
    real.minus(
      i === j ? finite : real.of(0),
      weighed(GAIN, (at) => real.load(rings, at + places.response + i * m + j)),
    );
  const a = range(m).map((i) => range(m).map((j) => routine.keep(entry(i, j))));
  for (const k of range(m)) {
    routine.set(a[k][k], real.over(real.of(1), a[k][k]));
    for (const i of range(m).slice(k + 1)) {
      routine.set(a[i][k], real.times(a[i][k], a[k][k]));
      for (const j of range(m).slice(k + 1)) routine.set(a[i][j], real.minus(a[i][j], real.times(a[i][k], a[k][j])));
    }
  }
  const solve = (right: (i: number) => Code, place: number, mean: number): Code[] => {
    const x: Code[] = [];
    const known = (i: number, columns: number[]): Code[] => columns.map((j) => real.times(a[i][j], x[j]));
    for (const i of range(m)) x.push(routine.keep(real.minus(right(i), ...known(i, range(i)))));
    for (const i of range(m).reverse())
      routine.set(x[i], real.times(a[i][i], real.minus(x[i], ...known(i, range(m).slice(i + 1)))));
    routine.run(x.map((value, i) => real.store(rings, place + i, value)));
    routine.run(real.store(rings, mean, sum(x.map((value, i) => real.times(value, real.load(rings, i))))));
    return x;
  };
  const unhindered = (i: number): Code =>
    real.add(
      bulkRate,
      weighed(GAIN, (at) => real.load(rings, at + FREE + i)),
    );
  const rates = solve(unhindered, places.rates, places.means);
  const perVolt = (i: number): Code =>
    real.add(
      bulkPerVolt,
      weighed(GAIN_PER_VOLT, (at) => change(rings, at, i, rates)),
    );
  solve(perVolt, places.perVolt, places.means + 1);
  return routine;
}

function advance(m: number): Routine {
  const routine = new Routine([...new Array(6).fill('integer'), 'real', 'real']);
  const [table, base, pairs, block, rings, y, tau, step] = routine.parameters;
  const places = placesFor(m);
  const rates = range(m).map((i) =>
    routine.keep(real.add(real.load(rings, places.rates + i), real.times(step, real.load(rings, places.perVolt + i)))),
  );
  const doses = rates.map((rate) => routine.keep(pair.of(real.times(tau, rate)), 'pair'));
  const strides = [[table, places.row] as const, [base, 2 * m] as const, [y, 2 * m] as const];
  routine.repeat(pairs, strides, () => {
    const damping = routine.keep(pair.load(table, DAMPING), 'pair');
    routine.run(
      doses.map((dose, j) => pair.store(y, 2 * j, pair.times(damping, pair.add(pair.load(base, 2 * j), dose)))),
    );
  });
  routine.give(sum(range(m).map((i) => real.times(real.load(rings, i), change(block, 0, i, rates)))), 'real');
  return routine;
}

export function coupleLoops(m: number, transports: number): CoupleLoops | undefined {
  return compiled(['modes', `couple ${m} ${transports}`], () => ({
    relax: relax(m, false),
    respond: relax(m, true),
    balance: balance(m, transports),
    advance: advance(m),
  }));
}
