import { createRandom } from '../../src/numerics/random.js';
import { F, THERMAL } from './index.js';

/**
 * A random but chemically sound study, grown a step at a time from a species A. `makeUp` gives each species' mass
 * and the electrons it has taken up, which every reaction conserves.
 */
export function randomStudy(
  seed,
  { rates = [1e-3, 1e10], geometries = ['planar', 'planar', 'sphere', 'thin-layer'] } = {},
) {
  const { uniform } = createRandom(seed);
  const between = (low, high) => Number((low * (high / low) ** uniform()).toPrecision(3));
  const oneOf = (choices) => choices[Math.floor(uniform() * choices.length)];
  const concentration = between(0.1, 10);
  const [species, makeUp, reactions] = [{}, {}, []];
  const add = (mass, electrons, amount = 0) => {
    const name = 'ABCGHJLMNPQSTUVW'[Object.keys(species).length];
    species[name] = { concentration: `${amount} mM`, D: `${between(3e-6, 3e-5)} cm2/s` };
    makeUp[name] = { mass, electrons };
    return name;
  };
  const transfer = (from, E0) => {
    const kinetics = uniform() < 0.6 && { k0: `${between(1e-4, 10)} cm/s`, alpha: between(0.3, 0.7) };
    const made = add(makeUp[from].mass, makeUp[from].electrons + 1);
    reactions.push({ equation: `${from} + e- = ${made}`, E0: `${E0.toFixed(3)} V`, ...kinetics });
    return made;
  };
  const chemical = (left, right, reversible) => {
    const rate = (side) => `${between(...rates)} ${/^2 | \+ /.test(side) ? '1/(M s)' : '1/s'}`;
    reactions.push({
      equation: `${left} ${reversible ? '=' : '->'} ${right}`,
      kf: rate(left),
      ...(reversible && { kb: rate(right) }),
    });
  };

  const first = add(1, 0, concentration);
  const products = [transfer(first, 0)];
  const substrate = () => add(1, 0, Number((concentration * between(0.3, 30)).toPrecision(3)));
  const growths = [
    (from) => products.push(transfer(from, 0.4 * uniform() - 0.2)),
    (from, { mass, electrons }) => chemical(from, products[products.push(add(mass, electrons)) - 1], uniform() < 0.5),
    (from, { mass, electrons }) =>
      chemical(`2 ${from}`, products[products.push(add(2 * mass, 2 * electrons)) - 1], uniform() < 0.4),
    (from, { mass, electrons }) =>
      chemical(`${from} + ${substrate()}`, products[products.push(add(mass + 1, electrons)) - 1], uniform() < 0.4),
    (from, { mass, electrons }) => chemical(`${from} + ${substrate()}`, `${first} + ${add(mass, electrons)}`, false),
    (from, { mass, electrons }) => chemical(`2 ${from}`, `${first} + ${add(2 * mass - 1, 2 * electrons)}`, false),
    () => chemical(first, add(1, 0), true),
  ];
  for (let steps = 1 + Math.floor(3 * uniform()); steps > 0; steps--) {
    const from = oneOf(products);
    oneOf(growths)(from, makeUp[from]);
  }

  const scanRate = between(1e-3, 1e4);
  const layer = Math.sqrt((1e-9 * THERMAL) / scanRate);
  const geometry = oneOf(geometries);
  const size = Number((1e6 * layer * between(0.3, 10)).toPrecision(3));
  const shape = {
    planar: { area: '1 mm2' },
    sphere: { radius: `${size} um` },
    'thin-layer': { area: '1 mm2', gap: `${size} um` },
  }[geometry];
  const area = geometry === 'sphere' ? 4 * Math.PI * (size * 1e-6) ** 2 : 1e-6;
  const peak = (0.4463 * F * area * concentration * 1e-9) / layer;
  const Ru = `${(between(3e-3, 0.3) / peak).toPrecision(3)} ohm`;
  const Cdl = `${((1e6 * peak * between(1e-3, 0.3)) / scanRate).toPrecision(3)} uF`;
  const electrode = { geometry, ...shape, ...oneOf([{}, { Ru }, { Ru, Cdl }]) };
  const experiment = {
    technique: 'cv',
    start: '0.5 V',
    vertices: ['-0.6 V'],
    end: '0.5 V',
    scanRate: `${scanRate} V/s`,
    step: '5 mV',
  };
  return { study: { voltfit: 1, species, reactions, electrode, experiments: [experiment] }, makeUp };
}
