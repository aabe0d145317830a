// Every method at both accuracies, on problems whose answer owes nothing to any of them. bench/accuracy.js draws these.
import { readFileSync } from 'node:fs';
import { parseStudy, simulate } from '../../dist/index.js';
import { deviation } from '../cases.js';

const F = 96485.33212;
const THERMAL = (8.314462618 * 298.15) / F;
const D = '1e-9 m2/s';
const SWEEP = { technique: 'cv', start: '0.3 V', vertices: ['-0.3 V'], scanRate: '0.1 V/s', step: '1 mV' };

const study = (transfer, steps, electrode = { area: '1 mm2' }, experiment = SWEEP) => ({
  species: { O: { concentration: '1 mM', D }, R: { D }, P: { D } },
  reactions: [{ equation: 'O + e- = R', E0: '0 V', ...transfer }, ...steps],
  electrode,
  experiments: [experiment],
});

/** With m the share of R at the electrode, the flux is c√D·∫ (m′ + k·m)(t − s)·exp(−ks)/√(πs) ds, taken here in √s. */
function exactSweep(k) {
  const share = (t) => 1 / (1 + Math.exp((0.1 * Math.abs(t - 6) - 0.3) / THERMAL));
  const integral = (t, from, to, rate) => {
    const step = (to - from) / 1000;
    let sum = 0;
    for (let i = 0; i <= 1000; i++) {
      const s = (from + i * step) ** 2;
      const m = share(t - s);
      sum += (i % 1000 === 0 ? 1 : 2 + 2 * (i % 2)) * ((rate * m * (1 - m)) / THERMAL + k * m) * Math.exp(-k * s);
    }
    return (2 * step * sum) / 3;
  };
  return Array.from({ length: 1200 }, (_, i) => {
    const t = 0.01 * (i + 1);
    const turn = Math.sqrt(Math.max(t - 6, 0));
    const jump = (share(0) * Math.exp(-k * t)) / Math.sqrt(t);
    return (
      -F * 1e-6 * Math.sqrt(1e-9 / Math.PI) * (jump + integral(t, 0, turn, -0.1) + integral(t, turn, Math.sqrt(t), 0.1))
    );
  });
}

/** The eigenfunction of G″ = −λ²·y(1 − y)·G from the inert wall: its value at the other, and its share of the inflow. */
function shoot(lambda) {
  const step = 1e-4;
  let [value, slope, mean, square] = [1, 0, 0, 0];
  for (let y = step / 2; y < 1; y += step) {
    value += (step / 2) * slope;
    slope -= step * lambda ** 2 * y * (1 - y) * value;
    mean += 6 * step * y * (1 - y) * value;
    square += 6 * step * y * (1 - y) * value ** 2;
    value += (step / 2) * slope;
  }
  return { value, share: mean ** 2 / square };
}

/** Graetz's series for the channel below, whose electrode is 1/36 of 6 × Péclet number × height long. */
function exactWave() {
  let left = 0;
  for (let n = 0; n < 5; n++) {
    let [low, high] = [8 * n + 1, 8 * n + 4];
    while (high - low > 1e-9) {
      const middle = (low + high) / 2;
      [low, high] = shoot(low).value * shoot(middle).value > 0 ? [middle, high] : [low, middle];
    }
    left += shoot(low).share * Math.exp(-(low ** 2) / 36);
  }
  return Array.from({ length: 121 }, (_, i) => (-F * 1e-9 * (1 - left)) / (1 + Math.exp((0.3 - 0.005 * i) / THERMAL)));
}

const CHANNEL = { geometry: 'channel', height: '0.18 mm', width: '6 mm', electrodeLength: '5 mm', flowRate: '1 uL/s' };
const WAVE = { technique: 'steady-state', start: '0.3 V', end: '-0.3 V', step: '5 mV' };
const ALL = ['kernel', 'grid', 'collocation', 'explicit', 'sequential'];
const fromFile = (id) =>
  readFileSync(new URL(`../expected/${id}.csv`, import.meta.url), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map(Number);

const PROBLEMS = [
  ['E', study({}, []), ALL, () => exactSweep(0)],
  ['EC′', study({}, [{ equation: 'R -> O', kf: '10 1/s' }]), ALL, () => exactSweep(10)],
  ['EC2', study({ k0: '1 m/s' }, [{ equation: '2 R -> P', kf: '1e4 1/(M s)' }]), ALL.slice(1), () => fromFile('d')],
  ['flow', study({}, [], CHANNEL, WAVE), ['kernel', 'grid', 'eigenfunction'], exactWave],
];

export default PROBLEMS.flatMap(([problem, document, methods, expected]) =>
  methods.flatMap((method) =>
    ['default', 'high'].map((accuracy) => ({
      name: `method ${method}, ${accuracy}: ${problem}`,
      problem,
      method,
      repeats: problem === 'flow' ? 20 : ALL.indexOf(method) < 2 ? 1500 : 4,
      prepare() {
        const loaded = parseStudy(document);
        return {
          run: () => simulate(loaded, { method, accuracy }),
          error: ({ experiments }) => deviation(experiments[0].current, expected()),
        };
      },
    })),
  ),
);
