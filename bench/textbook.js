// The simulator that a textbook would have you write, as a yardstick where no peer is at hand: Crank–Nicolson on an
// expanding grid, a time step for each point, and Newton's method with numerical slopes for a fit.
const F = 96485.33212;
const THERMAL = (8.314462618 * 298.15) / F;
const NODES = 70;

/** O + e- = R with R lost at first·[R] + 2·second·[R]², over the benchmark's sweep. */
export function textbookSweep({ E0 = 0, k0, alpha = 0.5, D = 1e-9, first = 0, second = 0 }) {
  const dt = 0.01;
  const x = Float64Array.from({ length: NODES + 1 }, (_, i) => 3e-6 * Math.expm1(0.078 * i));
  const species = [1, 0].map((bulk) => ({
    c: new Float64Array(NODES + 1).fill(bulk),
    u: new Float64Array(NODES + 1),
    v: new Float64Array(NODES + 1),
  }));
  const current = new Float64Array(1200);
  let flux = 0;
  for (let n = 0; n < current.length; n++) {
    // The first steps are fully implicit, to damp the start.
    const implicit = n < 4 ? 1 : 0.5;
    for (const [s, { c, u, v }] of species.entries()) {
      u[NODES] = c[NODES];
      for (let i = NODES - 1; i >= 0; i--) {
        const width = (x[i + 1] - x[Math.max(i - 1, 0)]) / 2;
        const inner = i > 0 ? (D * dt) / (x[i] - x[i - 1]) / width : 0;
        const outer = (D * dt) / (x[i + 1] - x[i]) / width;
        const loss = s * dt * (first + 2 * second * c[i]);
        const share = second > 0 ? 1 : implicit;
        const wall = i > 0 ? 0 : ((2 * s - 1) * dt) / width;
        const explicit = inner * (c[Math.max(i - 1, 0)] - c[i]) + outer * (c[i + 1] - c[i]) + wall * flux;
        const pivot = 1 + implicit * (inner + outer * (1 - v[i + 1])) + share * loss;
        u[i] = (c[i] * (1 - (1 - share) * loss) + (1 - implicit) * explicit + implicit * outer * u[i + 1]) / pivot;
        v[i] = (implicit * (inner + wall)) / pivot;
      }
    }
    const eta = (Math.abs(0.001 * (n + 1) - 0.6) - 0.3 - E0) / THERMAL;
    const [down, up] = [k0 * Math.exp(-alpha * eta), k0 * Math.exp((1 - alpha) * eta)];
    const [O, R] = species;
    flux = (down * O.u[0] - up * R.u[0]) / (1 - down * O.v[0] + up * R.v[0]);
    for (const { c, u, v } of species) for (let i = 0; i < NODES; i++) c[i] = u[i] + v[i] * (i > 0 ? c[i - 1] : flux);
    current[n] = -F * 1e-6 * flux;
  }
  return current;
}

/** Gauss–Newton with halved steps on E0, ln k0, α and ln D. */
export function textbookFit(measured) {
  const residuals = ([E0, k0, alpha, D]) =>
    textbookSweep({ E0, k0: Math.exp(k0), alpha, D: Math.exp(D) }).map((value, i) => value - measured[i]);
  const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  let x = [0.02, Math.log(3e-5), 0.4, Math.log(2e-9)];
  for (let r = residuals(x), gain = 1; gain > 1e-7; ) {
    const columns = x.map((value, k) =>
      residuals(x.with(k, value + 1e-6)).map((shifted, i) => (shifted - r[i]) / 1e-6),
    );
    const rows = columns.map((a) => [...columns.map((b) => dot(a, b)), dot(a, r)]);
    for (const [k, pivot] of rows.entries()) {
      for (const [i, row] of rows.entries())
        if (i !== k) rows[i] = row.map((value, j) => value - (row[k] / pivot[k]) * pivot[j]);
    }
    gain = -1;
    for (let share = 1; gain < 0 && share > 1e-3; share /= 2) {
      const trial = x.map((value, k) => value - (share * rows[k][4]) / rows[k][k]);
      const next = residuals(trial);
      gain = 1 - dot(next, next) / dot(r, r);
      if (gain > 0) [x, r] = [trial, next];
    }
  }
  return x;
}
