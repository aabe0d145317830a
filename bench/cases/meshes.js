import '../../dist/flow.js';
import { parseStudy, simulate } from '../../dist/index.js';
import { simulation } from '../cases.js';

const ion = (charge, concentration, D) => ({ charge, concentration, D });

/** Plating on a quarter of a cube's floor, with migration. The time includes making the mesh and estimating its error. */
function cube(cells) {
  const study = {
    species: { M: ion(2, '10 mM', '7e-6 cm2/s'), X: ion(-2, '10 mM', '1e-5 cm2/s'), 'M(s)': {} },
    reactions: [{ equation: 'M + 2 e- = M(s)', E0: '0 V', k0: '1e-3 cm/s' }],
    electrode: {
      geometry: 'mesh',
      migration: true,
      box: { size: ['1 mm', '1 mm', '1 mm'], cells: [cells, cells, cells] },
      boundaries: [
        { name: 'bottom', role: 'working', to: ['0.5 mm', '1 mm', '0.5 mm'] },
        { name: 'top', role: 'counter' },
      ],
    },
    experiments: [{ technique: 'steady-state', potentials: ['-0.05 V'] }],
  };
  return {
    name: `mesh, 3D steady state, ${(2 * (cells + 1) ** 3).toLocaleString('en')} unknowns`,
    repeats: 1,
    prepare: () => ({ run: () => simulate(parseStudy(study)) }),
  };
}

export default [
  simulation('migration at a hemisphere', {
    species: {
      A: ion(0, '1 mM', '1e-5 cm2/s'),
      B: ion(1, 0, '1e-5 cm2/s'),
      K: ion(1, '0.1 mM', '2e-5 cm2/s'),
      X: ion(-1, '0.1 mM', '2e-5 cm2/s'),
    },
    reactions: [{ equation: 'A = B + e-', E0: '0 V' }],
    electrode: { geometry: 'hemisphere', radius: '10 um', migration: true },
    experiments: [{ technique: 'cv', start: '-0.3 V', vertices: ['0.5 V'], scanRate: '0.1 V/s', step: '1 mV' }],
  }),
  ...[22, 36, 56].map(cube),
];
