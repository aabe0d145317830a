// Synthetic series with a known truth and a real laboratory's imperfections, for tests and the bundled data.
// The cell's imperfections are simulated, with the library that is passed in. The rest are added to its curves.
import { gaussian } from './gaussian.js';

/** Seeded draws. A uniform one is the normal distribution's logistic approximation, which is even enough here. */
function drawsFrom(seed) {
  const normal = gaussian(1000 + 7919 * seed);
  const between = (low, high) => low + (high - low) / (1 + Math.exp(-1.702 * normal()));
  return { normal, between, log: (low, high) => low * (high / low) ** between(0, 1) };
}

/** Adds to a curve a background in the potential, an offset, mains hum and noise, and rounds it as a converter does. */
export function recorded({ time, potential, current }, { slope, wall, offset, hum, noise, quantum }, normal) {
  const [start, peak] = [potential[0], Math.max(...current.map(Math.abs))];
  const far = potential.reduce((a, b) => (Math.abs(b - start) > Math.abs(a - start) ? b : a));
  const phase = 3 * normal();
  const measured = current.map((value, i) => {
    const background =
      slope * (potential[i] - start) + Math.sign(far - start) * wall * Math.exp(-Math.abs(far - potential[i]) / 0.055);
    const sum = value + background + offset + hum * Math.sin(314.3 * time[i] + phase) + noise * peak * normal();
    return quantum * Math.round(sum / quantum);
  });
  return { time, potential, current: measured };
}

const sweeps = (rates, step) =>
  rates.map((rate) => ({ technique: 'cv', start: '0.3 V', vertices: ['-0.3 V'], scanRate: `${rate} V/s`, step }));
const dissolved = ({ D, concentration = '1.5 mM' }) => ({ A: { concentration, D }, B: { D } });
const DISC = { geometry: 'disc', radius: '1.5 mm' };
const stillDisc = ({ between, log }) => ({
  Ru: `${log(50, 300)} ohm`,
  Cdl: `${log(20, 80)} uF/cm2`,
  diffusionLayer: `${between(200, 450)} um`,
});

/** A spectrum as a table, with noise that is a share of the modulus. `size` scales all of it but Ru. */
function recordedSpectrum({ frequency, real, imaginary }, { Ru, size, noise }, normal) {
  const rows = Array.from(frequency, (hertz, i) => {
    const parts = [Ru + (real[i] - Ru) / size, imaginary[i] / size];
    const scatter = noise * Math.hypot(...parts);
    return [hertz, ...parts.map((part) => part + scatter * normal())].map((x) => x.toPrecision(7)).join();
  });
  return `frequency/Hz,Re(Z)/ohm,Im(Z)/ohm\n${rows.join('\n')}\n`;
}

/** For each kind of series: its truth in SI, what its user knows, and what the cell and the instrument add. */
const KINDS = {
  sweeps: {
    truth: ({ log }) => ({ D: log(5e-10, 1e-9), k0: log(3e-5, 1.5e-4) }),
    species: dissolved,
    electrode: DISC,
    hidden: stillDisc,
    experiments: sweeps([0.02, 0.05, 0.1, 0.2, 0.5], '2.5 mV'),
    instrument: ({ between, log }) => ({
      staircase: true,
      sampling: [between(0.5, 1), 1],
      filter: `${log(0.3, 3)} ms`,
    }),
  },
  'square wave': {
    truth: ({ log }) => ({ D: log(5e-10, 1e-9), k0: log(5e-5, 3e-4) }),
    species: dissolved,
    electrode: DISC,
    hidden: stillDisc,
    experiments: [5, 10, 25, 50].map((hertz) => ({
      technique: 'swv',
      start: '0.3 V',
      end: '-0.3 V',
      step: '5 mV',
      amplitude: '25 mV',
      frequency: `${hertz} Hz`,
    })),
    instrument: ({ between }) => ({ sampling: [between(0.5, 1), 1] }),
  },
  'bound layer': {
    truth: ({ log }) => ({ coverage: log(1e-6, 4e-6), k0: log(5, 40) }),
    species: ({ coverage }) => ({ 'A(ads)': { coverage }, 'B(ads)': {} }),
    electrode: { radius: '1.5 mm' },
    hidden: ({ between, log }) => ({
      Ru: `${log(50, 300)} ohm`,
      Cdl: `${log(10, 30)} uF/cm2`,
      CdlExponent: between(0.88, 0.98),
    }),
    experiments: sweeps([0.1, 0.2, 0.5, 1, 2], '2 mV'),
    instrument: ({ log }) => ({ filter: `${log(0.1, 1)} ms` }),
  },
  porous: {
    truth: ({ log }) => ({ D: log(5e-10, 1e-9), k0: log(1e-7, 1e-6) }),
    species: dissolved,
    electrode: {
      geometry: 'porous',
      area: '7 mm2',
      thickness: '30 um',
      porosity: 0.7,
      specificArea: '1e6 1/m',
      effectiveDiffusivity: 0.5,
    },
    hidden: ({ between, log }) => ({
      Ru: `${log(20, 100)} ohm`,
      Cdl: `${log(10, 30)} uF/cm2`,
      CdlExponent: between(0.88, 0.98),
    }),
    experiments: sweeps([0.01, 0.02, 0.05, 0.1], '2.5 mV'),
    instrument: ({ log }) => ({ filter: `${log(1, 10)} ms` }),
  },
};

/**
 * One series: its `truth`, its `files`, and the `study` that a user would write who knew nothing of the imperfections.
 * The truth is the mean of the population that the scans are drawn from. `measure` runs one more experiment in the
 * same cell, with the instrument set as before unless the experiment says otherwise, and gives its file.
 *
 * @param steps further reactions of B, with `others` the further species
 * @param spectrum the potential of an impedance spectrum that is added to the same series, whose `Ru` is returned too
 */
export function laboratory(
  { parseStudy, simulate },
  kind,
  seed,
  { nernstian = false, steps = [], others = [], spectrum } = {},
) {
  const { species, electrode, experiments, ...drawn } = KINDS[kind];
  const draws = drawsFrom(seed);
  const { normal, between, log } = draws;
  const truth = { E0: between(-0.02, 0.02), alpha: between(0.4, 0.6), ...drawn.truth(draws) };
  const [hidden, instrument] = [drawn.hidden(draws), drawn.instrument(draws)];
  const scatter = { E0: between(1e-3, 3e-3), size: between(0.01, 0.03), k0: between(0.1, 0.3) };
  const flaws = { slope: log(0.01, 0.08), wall: log(0.005, 0.06), offset: 0.01 * normal(), hum: log(5e-4, 2e-3) };
  const noise = log(2e-4, 1e-3);
  const names = Object.keys(species({}));
  const reaction = (E0, k0, alpha) => ({ equation: `${names[0]} + e- = ${names[1]}`, E0, ...(k0 && { k0, alpha }) });
  const amounts = { D: `${truth.D} m2/s`, coverage: `${truth.coverage} mol/m2` };
  const simulated = ({ set, ...experiment }, more) => {
    const k0 = `${truth.k0 * Math.exp(scatter.k0 * normal())} ${truth.coverage ? '1/s' : 'm/s'}`;
    const study = parseStudy({
      species: {
        ...species({ ...amounts, ...set }),
        ...Object.fromEntries(others.map((name) => [name, { D: amounts.D }])),
      },
      reactions: [reaction(`${truth.E0 + scatter.E0 * normal()} V`, nernstian ? undefined : k0, truth.alpha), ...steps],
      electrode: { ...electrode, ...hidden, ...more },
      experiments: [experiment],
    });
    return simulate(study).experiments[0];
  };
  const scanned = (experiment) => {
    const { staircase, ...readout } = instrument;
    const curve = simulated({ ...(experiment.technique === 'cv' ? instrument : readout), ...experiment });
    const size = Math.exp(scatter.size * normal());
    return { ...curve, current: curve.current.map((value) => size * value) };
  };
  const curves = experiments.map(scanned);
  // The background is the same in every scan, so it is sized against the smallest.
  const least = Math.min(...curves.map(({ current }) => Math.max(...current.map(Math.abs))));
  const sizes = {
    ...Object.fromEntries(Object.entries(flaws).map(([name, share]) => [name, share * least])),
    noise,
    quantum: 3e-4 * least,
  };
  const asTable = (curve) => {
    const { time, potential, current } = recorded(curve, sizes, normal);
    const rows = Array.from(current, (value, i) => [time[i], potential[i], value].map((x) => x.toPrecision(7)).join());
    return `time/s,potential/V,current/A\n${rows.join('\n')}\n`;
  };
  const files = curves.map((curve, k) => [`${k + 1}.csv`, asTable(curve)]);
  const study = {
    parameters: Object.fromEntries(Object.keys(truth).map((name) => [name, 'fit'])),
    species: species({ D: 'D', coverage: 'coverage' }),
    reactions: [reaction('E0', 'k0', 'alpha')],
    electrode,
    corrections: 'auto',
    experiments: experiments.map(({ technique, amplitude, frequency }, k) => ({
      file: files[k][0],
      technique,
      ...(frequency && { amplitude, frequency }),
    })),
  };
  const Ru = Number.parseFloat(hidden.Ru);
  const measure = (experiment) => {
    if (experiment.technique !== 'eis') return asTable(scanned(experiment));
    const real = { CdlExponent: hidden.CdlExponent ?? between(0.88, 0.98), inductance: `${log(0.5, 10)} uH` };
    const ideal = simulated(experiment, real);
    return recordedSpectrum(ideal, { Ru, size: Math.exp(scatter.size * normal()), noise: log(1e-3, 5e-3) }, normal);
  };
  if (spectrum) {
    const frequencies = { from: '100 kHz', to: '0.1 Hz', points: 61 };
    files.push(['spectrum.csv', measure({ technique: 'eis', potential: spectrum, frequencies })]);
    study.experiments.push({ file: 'spectrum.csv', potential: spectrum });
  }
  return { truth, Ru, study, files: Object.fromEntries(files), measure };
}
