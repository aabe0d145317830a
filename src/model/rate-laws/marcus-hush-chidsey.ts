import { InputError } from '../errors.js';
import { quantity, required } from '../keys.js';
import { boundedExp, type Kinetics } from './rate-law.js';

const keys = { lambda: required(quantity('eV', 'positive', 'Reorganisation energy.', 0.6)) };

/**
 * Marcus's rate summed over the metal's states. With x = F(E − E0)/RT and λ in units of RT,
 *
 *     k_red ∝ S(x) = ∫ exp(−(ε − λ − x)²/4λ) / (1 + exp ε) dε,   k_ox = k_red·exp(x),
 *
 * scaled so that both are k0 at E0. Only the faster direction is integrated, so the slower never underflows.
 */
export const marcusHushChidsey: Kinetics<typeof keys> = {
  name: 'marcus-hush-chidsey',
  keys,
  build({ lambda }, { k0, electrons, thermal }) {
    if (electrons !== 1) {
      throw new InputError(
        'Marcus–Hush–Chidsey kinetics describe one electron at a time: write one step per electron.',
      );
    }
    if (lambda > 10 || lambda < 1e-3) throw new InputError('lambda must lie between 0.001 and 10 eV.');
    const reorganisation = lambda / thermal;
    const sum = { value: 0, slope: 0 };
    integrate(0, reorganisation, sum);
    const scale = k0 / sum.value;
    return (overpotential, out) => {
      const drive = Math.abs(overpotential) / thermal;
      integrate(-drive, reorganisation, sum);
      const fast = scale * sum.value;
      const slow = fast * boundedExp(-drive);
      const cathodic = overpotential < 0;
      out.reduction = cathodic ? fast : slow;
      out.oxidation = cathodic ? slow : fast;
      out.reductionSlope = (cathodic ? sum.slope : -sum.slope - 1) / thermal;
      out.oxidationSlope = out.reductionSlope + 1 / thermal;
    };
  },
};

/** S(x) and d ln S/dx for x ≤ 0. The trapezium rule converges geometrically: a spacing of 1 leaves about 1e-8. */
function integrate(x: number, lambda: number, out: { value: number; slope: number }): void {
  const spacing = Math.min(1, Math.sqrt(lambda));
  const reach = 9 * Math.sqrt(lambda);
  // Measured from the Gaussian's centre, u = ε − λ − x. The integrand peaks at the centre or at the Fermi level.
  const peak = Math.min(0, -lambda - x);
  let u = spacing * Math.floor((peak - reach) / spacing);
  let gaussian = Math.exp((-u * u) / (4 * lambda));
  let ratio = Math.exp((-spacing * (2 * u + spacing)) / (4 * lambda));
  let boltzmann = Math.exp(u + lambda + x);
  const narrowing = Math.exp((-spacing * spacing) / (2 * lambda));
  const growth = Math.exp(spacing);
  let value = 0;
  let moment = 0;
  for (; u < peak + reach; u += spacing) {
    const term = gaussian / (1 + boltzmann);
    value += term;
    moment += term * u;
    gaussian *= ratio;
    ratio *= narrowing;
    boltzmann *= growth;
  }
  out.value = value;
  out.slope = moment / (2 * lambda * value);
}
