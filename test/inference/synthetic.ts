import { fit, parseStudy, simulate } from '../../src/index.js';
import { createRandom } from '../../src/numerics/random.js';
import { peakOf } from '../support/index.js';

export const UNITS = { E0: 'V', E0_2: 'V', D: 'm2/s', k0: 'm/s', alpha: '', kf: '1/s', Ru: 'ohm' };
export const COUPLE = { E0: 0.02, D: 1e-9, k0: 5e-5, alpha: 0.45 };

export function scans(rates = [0.1], step = '2 mV') {
  return rates.map((rate) => ({
    technique: 'cv',
    start: '0.3 V',
    vertices: ['-0.3 V'],
    scanRate: `${rate} V/s`,
    step,
  }));
}

/** SI values as a study writes them. Text is left as it is. */
export function written(values, form = (text) => text) {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [
      name,
      typeof value === 'number' ? form(`${value} ${UNITS[name] ?? ''}`.trim()) : value,
    ]),
  );
}

/** A template at a 1.5 mm disc in a 1 mM solution. */
export function template(mechanism, parameters, experiments, rest = {}) {
  return {
    mechanism,
    direction: 'reduction',
    parameters: { concentration: '1 mM', ...written(parameters) },
    electrode: { radius: '1.5 mm' },
    experiments,
    ...rest,
  };
}

/**
 * Returns a maker of synthetic measurements of a study: its experiments, now with files, and those files. Noise is a
 * share of each curve's peak: `noise` is first-order autoregressive with `rho`, and `white` is added to it.
 */
export function measurements(truth) {
  const curves = simulate(parseStudy(truth), { accuracy: 'high' }).experiments;
  return ({ noise = 0, rho = 0, white = 0, seed = 1, spoil = (value, _point, _curve) => value } = {}) => {
    const files = {};
    const experiments = curves.map((curve, k) => {
      const random = createRandom(seed, 7000 + k);
      const controlled = truth.experiments[k].technique === 'current-steps';
      const signal = controlled ? curve.potential : curve.current;
      const size = peakOf(signal);
      let slow = random.normal();
      const rows = Array.from(signal, (value, i) => {
        slow = rho * slow + Math.sqrt(1 - rho * rho) * random.normal();
        const seen = spoil(value + size * (noise * slow + white * random.normal()), i, k);
        const timed = curve.time && truth.experiments[k].technique !== 'swv';
        return [
          ...(timed ? [curve.time[i]] : []),
          ...(controlled ? [seen, curve.current[i]] : [curve.potential[i], seen]),
        ];
      });
      files[`${k}.csv`] = `${rows[0].length > 2 ? 'time/s,' : ''}potential/V,current/A\n${rows.join('\n')}\n`;
      return { ...truth.experiments[k], file: `${k}.csv`, polarity: 'anodic-positive' };
    });
    return { experiments, files };
  };
}

export function studyOf(document, { experiments, files }) {
  return parseStudy({ ...document, experiments }, { files });
}

export function covers({ interval: [low, high] }, value) {
  return (low ?? -Infinity) <= value && value <= (high ?? Infinity);
}

/** For each of E0, D, k0 and alpha: how often its interval holds the truth, and its width over what the scatter calls for. */
export async function coverage(replicates, noise, rates = [0.1], options = {}) {
  const measure = measurements(template('E', COUPLE, scans(rates)));
  const document = template(
    'E',
    written(COUPLE, (guess) => ({ guess })),
    [],
  );
  const results = [];
  for (let seed = 1; seed <= replicates; seed++)
    results.push((await fit(studyOf(document, measure({ ...noise, seed })), options)).parameters);
  const mean = (of) => results.reduce((sum, one) => sum + of(one), 0) / replicates;
  return Object.entries(COUPLE).map(([name, truth]) => {
    const centre = mean((one) => one[name].value);
    const scatter = Math.sqrt(mean((one) => (one[name].value - centre) ** 2));
    const width = mean((one) => (one[name].interval[1] ?? Infinity) - (one[name].interval[0] ?? -Infinity));
    return { name, covered: mean((one) => Number(covers(one[name], truth))), width: width / (3.92 * scatter) };
  });
}

const PULSES = [15, 150].map((frequency) => ({
  technique: 'swv',
  start: '0.25 V',
  end: '-0.25 V',
  step: '10 mV',
  amplitude: '25 mV',
  frequency: `${frequency} Hz`,
}));

export const SEARCHES = {
  'E with Ru': [
    'E',
    { ...COUPLE, Ru: 300 },
    scans([0.05, 0.3, 2], '5 mV'),
    { electrode: { radius: '1.5 mm', Ru: 'Ru' } },
  ],
  EC: ['EC', { ...COUPLE, k0: 2e-4, kf: 2 }, scans([0.05, 0.3, 2], '5 mV')],
  'square wave': ['E', { ...COUPLE, k0: 2e-4 }, PULSES],
};

/** How many fits from guesses up to 100 times off, and E0 up to 150 mV off, end as low as one from the true values. */
export async function reached(name, runs) {
  const [mechanism, truth, experiments, rest] = SEARCHES[name];
  const data = measurements(template(mechanism, truth, experiments, rest))({ noise: 0.005 });
  const from = (guesses, options) =>
    fit(
      studyOf(
        template(
          mechanism,
          written(guesses, (guess) => ({ guess })),
          [],
          rest,
        ),
        data,
      ),
      options,
    );
  const best = await from(truth, { starts: 1 });
  let count = 0;
  for (let seed = 1; seed <= runs; seed++) {
    const { uniform } = createRandom(seed, 99);
    const off = ([key, value]) => {
      const u = 2 * uniform() - 1;
      return [key, key === 'E0' ? value + 0.15 * u : key === 'alpha' ? 0.5 + 0.3 * u : value * 100 ** u];
    };
    const { rms, converged } = await from(Object.fromEntries(Object.entries(truth).map(off)), { seed });
    count += Number(converged && rms < 1.002 * best.rms);
  }
  return count;
}

/** True values and three scan rates at which each mechanism shows. */
export const MECHANISMS = {
  E: { ...COUPLE, k0: 2e-4 },
  EC: { ...COUPLE, k0: 2e-4, kf: 1 },
  CE: { ...COUPLE, k0: 2e-4, kf: 5, K: 0.5 },
  EC2: { ...COUPLE, k0: 2e-4, kf: '2000 1/(M s)' },
};

export function candidates(truth, noise, names = Object.keys(MECHANISMS)) {
  const data = measurements(template(truth, MECHANISMS[truth], scans([0.05, 0.3, 2], '5 mV')))(noise);
  return Object.fromEntries(names.map((name) => [name, studyOf(template(name, {}, []), data)]));
}
