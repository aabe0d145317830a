import { readMeasurement } from '../../dist/index.js';

/** A synthetic cycle as CSV, with time, potential and current. */
function table(points) {
  const pieces = [Buffer.from('time/s,potential/V,current/A\n')];
  for (let from = 0; from < points; from += 10_000) {
    const rows = Array.from({ length: 10_000 }, (_, k) => {
      const x = (from + k) / points;
      const potential = Math.abs(1.2 * x - 0.6) - 0.3;
      const current = Math.sign(x - 0.5) * 1e-5 * (0.1 + Math.exp(-200 * potential ** 2)) + 1e-8 * Math.sin(k * k);
      return `${(12 * x).toFixed(7)},${potential.toFixed(7)},${current.toExponential(5)}\n`;
    });
    pieces.push(Buffer.from(rows.join('')));
  }
  return Buffer.concat(pieces);
}

export default [100_000, 1_000_000].map((points) => ({
  name: `import ${points.toLocaleString('en')} rows of CSV`,
  repeats: 3,
  prepare() {
    const bytes = table(points);
    return { run: () => readMeasurement(bytes) };
  },
}));
