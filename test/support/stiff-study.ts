import { createRandom } from '../../src/numerics/random.js';

/** The cells that are drawn, by the engine that solves them. Those of two dimensions cost a hundred times the cheap ones. */
export const CELLS = {
  cheap: ['planar', 'layer', 'rde', 'rde', 'hemisphere', 'hemisphere', 'thin-layer'],
  disc: ['disc'],
  dear: ['porous', 'migration', 'mesh'],
  field: ['microdisc', 'channel'],
  rest: ['cylinder', 'rrde', 'felt', 'microring', 'recessed-disc'],
};

/**
 * Mechanisms whose implicit steps have roots that are not physical. Each gives its species' concentrations in mM,
 * its reactions, and for each species the mass and the electrons taken up, which every reaction conserves.
 */
const FAMILIES = {
  disproportionation({ c, between, transfer, uniform }) {
    const second = Number((0.5 * uniform() - 0.2).toFixed(3));
    const K = Math.exp(second / 0.025692579);
    const rate = between(1e4, 1e10);
    return {
      amounts: { A: c, B: 0, C: 0 },
      makeUp: { A: [1, 0], B: [1, 1], C: [1, 2] },
      reactions: [
        transfer('A + e- = B', 0),
        transfer('B + e- = C', second),
        { equation: '2 B = A + C', kf: `${rate * Math.min(K, 1)} 1/(M s)`, K },
      ],
    };
  },
  catalysis: ({ c, between, transfer }) => ({
    amounts: { A: c, B: 0, S: c * between(0.5, 30), P: 0 },
    makeUp: { A: [1, 0], B: [1, 1], S: [1, 0], P: [1, 1] },
    reactions: [transfer('A + e- = B', 0), { equation: 'B + S -> A + P', kf: `${between(1e2, 1e9)} 1/(M s)` }],
  }),
  dimerisation: ({ c, between, transfer }) => ({
    amounts: { A: c, B: 0, P: 0 },
    makeUp: { A: [1, 0], B: [1, 1], P: [2, 2] },
    reactions: [
      transfer('A + e- = B', 0),
      { equation: '2 B = P', kf: `${between(1e4, 1e10)} 1/(M s)`, kb: `${between(1e-2, 1e4)} 1/s` },
    ],
  }),
  autocatalysis: ({ c, between, transfer }) => ({
    amounts: { A: c * between(1e-4, 0.1), B: 0, S: 10 * c },
    makeUp: { A: [1, 0], B: [1, 1], S: [1, -1] },
    reactions: [transfer('A + e- = B', 0), { equation: 'B + S -> 2 A', kf: `${between(1e1, 1e6)} 1/(M s)` }],
  }),
  chain: ({ c, between, transfer }) => ({
    amounts: { A: c, B: 0, P: 0, Q: 0 },
    makeUp: { A: [1, 0], B: [1, 1], P: [1, 0], Q: [1, 1] },
    reactions: [
      transfer('A + e- = B', 0),
      { equation: 'B -> Q', kf: `${between(1, 1e4)} 1/s` },
      transfer('P + e- = Q', -0.3),
      { equation: 'Q + A -> P + B', kf: `${between(1e3, 1e8)} 1/(M s)` },
      { equation: 'Q -> T', kf: `${between(1e-1, 1e2)} 1/s` },
    ],
    inert: { T: [1, 1] },
  }),
  competition: ({ c, between }) => ({
    amounts: { A: c, W: 100 * c, P: 0 },
    adsorbed: ['A(ads)', 'H(ads)'],
    makeUp: { A: [1, 0], 'A(ads)': [1, 0], W: [1, 0], 'H(ads)': [1, 1], P: [2, 2] },
    reactions: [
      { equation: 'A = A(ads)', K: `${between(1e3, 1e11)} 1/M`, kads: `${between(1e3, 1e6)} 1/(M s)` },
      { equation: 'W + e- = H(ads)', E0: '0 V', k0: `${between(1, 1e3)} 1/s` },
      { equation: 'A(ads) + H(ads) + e- -> P', E0: '0 V', k0: `${between(1, 1e3)} 1/s` },
    ],
  }),
};

/** A random stiff mechanism in a random cell, as a study without its experiments, and the cell's time of transport. */
export function stiffStudy(seed, cells = CELLS.cheap) {
  const { uniform } = createRandom(seed);
  const between = (low, high) => Number((low * (high / low) ** uniform()).toPrecision(3));
  const oneOf = (choices) => choices[Math.floor(uniform() * choices.length)];
  const transfer = (equation, E0) => ({
    equation,
    E0: `${E0} V`,
    ...(uniform() < 0.7 && { k0: `${between(1e-3, 1)} cm/s` }),
  });
  const family = oneOf([...Object.keys(FAMILIES), 'disproportionation', 'competition']);
  const c = between(0.1, 5);
  const { amounts, adsorbed = [], inert = {}, makeUp, reactions } = FAMILIES[family]({ c, between, transfer, uniform });
  const cell = oneOf(cells);
  const species = {};
  for (const name of [...Object.keys(amounts), ...Object.keys(inert)])
    species[name] = { concentration: `${amounts[name] ?? 0} mM`, D: `${between(5e-6, 2e-5)} cm2/s` };
  for (const name of adsorbed) species[name] = {};
  const whole = { ...makeUp, ...inert };
  if (cell === 'migration') {
    let net = 0;
    for (const [name, amount] of Object.entries(amounts)) net -= whole[name][1] * amount;
    for (const name of Object.keys(species)) if (!adsorbed.includes(name)) species[name].charge = -whole[name][1];
    const salt = c * between(30, 300);
    species.K = { concentration: `${salt} mM`, D: '2e-5 cm2/s', charge: 1 };
    species.X = { concentration: `${salt + net} mM`, D: '2e-5 cm2/s', charge: -1 };
  }
  const size = between(5, 100);
  const length = `${size} um`;
  const rotating = {
    geometry: 'rde',
    radius: '1 mm',
    rotation: `${Math.round(4e5 / size ** 2 + 100)} rpm`,
    viscosity: '0.01 cm2/s',
  };
  const electrode = {
    planar: { geometry: 'planar', area: '1 mm2' },
    layer: { geometry: 'planar', area: '1 mm2', diffusionLayer: length },
    rde: rotating,
    hemisphere: { geometry: 'hemisphere', radius: length },
    'thin-layer': { geometry: 'thin-layer', area: '1 mm2', gap: length },
    migration: { geometry: 'planar', area: '1 mm2', diffusionLayer: length, migration: true },
    porous: {
      geometry: 'porous',
      area: '1 mm2',
      thickness: `${size / 5} um`,
      porosity: 0.5,
      specificArea: '1e6 1/m',
      effectiveDiffusivity: 0.5,
      diffusionLayer: length,
    },
    mesh: {
      geometry: 'mesh',
      box: { size: [length, length], cells: [1, 30], finest: `${size / 300} um` },
      depth: '1 mm',
      boundaries: [
        { name: 'bottom', role: 'working' },
        { name: 'top', role: 'bulk' },
      ],
    },
    disc: { geometry: 'disc', radius: `${10 * size} um` },
    microdisc: { geometry: 'microdisc', radius: length },
    cylinder: { geometry: 'cylinder', radius: length, length: '1 mm' },
    rrde: { ...rotating, geometry: 'rrde', ring: { innerRadius: '1.1 mm', outerRadius: '1.3 mm', potential: '0.4 V' } },
    felt: {
      geometry: 'porous',
      area: '1 mm2',
      thickness: `${5 * size} um`,
      porosity: 0.9,
      pores: { fibres: `${size / 5} um` },
      diffusionLayer: length,
    },
    microring: { geometry: 'microring', innerRadius: length, outerRadius: `${1.5 * size} um` },
    'recessed-disc': { geometry: 'recessed-disc', radius: length, depth: length },
    channel: { geometry: 'channel', electrodeLength: '1 mm', width: '4 mm', height: '0.4 mm', flowRate: '10 uL/s' },
  }[cell];
  if (adsorbed.length > 0) electrode.sites = `${between(1e-10, 3e-9)} mol/cm2`;
  if (['planar', 'layer', 'rde', 'thin-layer'].includes(cell) && uniform() < 0.3)
    Object.assign(electrode, { Ru: `${between(10, 1000)} ohm` }, uniform() < 0.5 && { Cdl: '0.2 uF' });
  const transport = (size * 1e-6) ** 2 / 1e-9;
  const wave = () => `${(0.4 * uniform() - 0.25).toFixed(3)} V`;
  return {
    study: { voltfit: 1, species, reactions, electrode },
    family,
    cell,
    makeUp: whole,
    transport,
    hold: transport * between(0.1, 300),
    potentials: [wave(), wave(), wave(), '-0.35 V'],
  };
}
