// Synthetic series of known mechanisms, with all the imperfections of laboratory.js and constants that show
// within its scan rates. Those give RT/Fv from 0.05 to 1.3 s, at a concentration of 1.5 mM.
import { gaussian } from './gaussian.js';
import { laboratory } from './laboratory.js';

const first = (rate) => `${rate} 1/s`;
const second = (rate) => `${rate / 1.5e-3} 1/(M s)`;
/** A further transfer like the first, `shift` volts from it. */
const like = (transfer, equation, shift) => ({ ...transfer, equation, E0: `${transfer.E0} + ${shift} V` });

/** For each mechanism, its steps besides A + e- = B. `draw` gives a constant between two limits. */
const STEPS = {
  E: () => [],
  EC: (draw) => [{ equation: 'B -> C', kf: first(draw(0.2, 5)) }],
  CE: (draw) => [{ equation: 'Y = A', kf: first(draw(0.5, 5)), K: draw(0.2, 1) }],
  EE: (draw, transfer) => [like(transfer, 'B + e- = C', -draw(0.05, 0.15))],
  ECE: (draw, transfer) => [
    { equation: 'B -> C', kf: first(draw(0.3, 5)) },
    like(transfer, 'C + e- = Z', draw(0.08, 0.18)),
  ],
  EC2: (draw) => [{ equation: '2 B -> C', kf: second(draw(0.3, 5)) }],
  DISP2: (draw) => [{ equation: '2 B -> A + Z', kf: second(draw(0.3, 5)) }],
  "EC'": (draw) => [{ equation: 'B -> A', kf: first(draw(0.1, 3)) }],
  'E(ads)': () => [],
};

export const MECHANISMS = Object.keys(STEPS);

/** One series of a mechanism: its `files`, and the `study` of a user who knows only the concentration and the electrode. */
export function seriesOfMechanism({ parseStudy, simulate }, mechanism, seed) {
  const withSteps = (study) => {
    // Every scan of the series draws the same constants.
    const normal = gaussian(500 + 104729 * seed);
    const draw = (low, high) => low * (high / low) ** (1 / (1 + Math.exp(-1.702 * normal())));
    const steps = STEPS[mechanism](draw, study.reactions[0]);
    const names = steps.flatMap(({ equation }) => equation.match(/[CYZ]/g) ?? []);
    const species = { ...study.species, ...Object.fromEntries(names.map((name) => [name, study.species.B])) };
    return parseStudy({ ...study, species, reactions: [...study.reactions, ...steps] });
  };
  const kind = mechanism === 'E(ads)' ? 'bound layer' : 'sweeps';
  const { study, files, measure } = laboratory({ parseStudy: withSteps, simulate }, kind, seed);
  const { experiments, corrections } = study;
  const electrode = { geometry: 'disc', radius: '1.5 mm' };
  const parameters = { concentration: '1.5 mM' };
  return { files, measure, study: { mechanism: 'E', parameters, electrode, corrections, experiments } };
}
