// Names the experiment that a finding calls for, by rule of thumb. `plan` ranks them by simulation, which takes longer.
import type { Finding } from '../../model/findings.js';
import type { Role } from '../../model/keys.js';
import { show } from '../../model/units.js';
import { extent } from '../../numerics/vectors.js';
import type { Coordinate } from '../../objective/coordinates.js';
import { setsSize } from '../../simulate/guesses.js';
import type { Study } from '../../study/study.js';
import type { FitResult } from '../result.js';

/** V/s: what an ordinary potentiostat and a still solution allow. */
export const ORDINARY_SCAN_RATES = [0.005, 10] as const;

/** A scan ten times beyond each end of those measured, or as far as is ordinary. None where that gains little. */
export function furtherScans({ experiments }: Study): { faster?: string; slower?: string } {
  const rates = experiments.flatMap(({ data }) => data?.protocol.scanRate ?? []);
  if (rates.length === 0) return {};
  const [slowest, fastest] = extent(rates);
  const [slower, faster] = [
    Math.max(slowest / 10, ORDINARY_SCAN_RATES[0]),
    Math.min(10 * fastest, ORDINARY_SCAN_RATES[1]),
  ];
  const scan = (rate: number): string => `a scan at ${show(Number(rate.toPrecision(1)), 'V/s')}`;
  return {
    faster: faster > 1.9 * fastest ? scan(faster) : undefined,
    slower: slower < slowest / 1.9 ? scan(slower) : undefined,
  };
}

/** The sentence that names some scans or, where no ordinary scan would help, the way to find another experiment. */
function trying(...scans: (string | undefined)[]): string {
  const named = scans.filter(Boolean).join(' or ');
  return named ? `Try ${named}; \`voltfit plan\` ranks the choices.` : '`voltfit plan` ranks the choices.';
}

/** The experiment that would tell a group of parameters apart. */
export function remedyFor(group: readonly Coordinate[], study: Study): string {
  const has = (...roles: Role[]): boolean => roles.every((role) => group.some((one) => one.parameter.role === role));
  const { faster, slower } = furtherScans(study);
  if (group.every(({ parameter }) => setsSize(parameter)))
    return 'Fix all but one from a separate measurement, such as the area from a standard of known concentration and diffusivity.';
  if (has('resistance', 'standard-rate'))
    return 'Add a scan at a fifth of the concentration, which changes the ohmic drop but not the kinetics, or fit an impedance spectrum with the scans, which gives Ru outright.';
  if (has('formal-potential', 'standard-rate'))
    return 'Record the return wave too, or fix E0 from another measurement.';
  if (has('formal-potential') && (has('rate-constant') || has('equilibrium-constant')))
    return `Add scans fast enough to outrun the chemical step, or one without the reagent, to fix E0. ${trying(faster)}`;
  if (has('equilibrium-constant', 'rate-constant'))
    return `Add scans fast enough to freeze the equilibrium, which give K alone. ${trying(faster)}`;
  return `Add experiments at other time scales or concentrations, or fix one of them. ${trying(faster, slower)}`;
}

/** The findings, with an experiment named in each that leaves a parameter open and calls for one. */
export function namingExperiments(
  findings: readonly Finding[],
  study: Study,
  parameters: FitResult['parameters'],
): Finding[] {
  const { faster, slower } = furtherScans(study);
  const adviceOn = ({ code, about = '' }: Finding): string | undefined => {
    if (code === 'one-scan-rate') return trying(faster, slower);
    if (code !== 'bounded' && code !== 'undetermined') return undefined;
    const { role = '' } = study.parameters.find(({ name }) => name === about) ?? {};
    const kinetic = ['standard-rate', 'rate-constant', 'equilibrium-constant'].includes(role);
    if (code === 'undetermined') return kinetic || role === 'transfer-coefficient' ? trying(faster) : trying();
    if (parameters[about]?.status !== 'upper-bound') return kinetic ? trying(faster) : undefined;
    if (role === 'resistance' || role === 'capacitance') return trying(faster);
    // Only a wider window shows a k0 that is too small.
    return role === 'rate-constant' ? trying(slower) : undefined;
  };
  return findings.map((one) => {
    const advice = adviceOn(one);
    return advice && !one.message.endsWith(advice) ? { ...one, message: `${one.message} ${advice}` } : one;
  });
}
