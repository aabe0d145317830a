// Scans of one solution differ: the reference drifts, and the electrode's area and activity change as it fouls.
import type { Model } from '../../model/cell.js';
import type { ElectronTransfer } from '../../model/mechanism.js';
import { type CorrectionMaker, indices, type Scan, spectrumOf, type Term } from './term.js';

export function withTransfers(model: Model, change: (step: ElectronTransfer) => ElectronTransfer): Model {
  const reactions = model.mechanism.reactions.map((step) => (step.kind === 'electron-transfer' ? change(step) : step));
  return { ...model, mechanism: { ...model.mechanism, reactions } };
}

/** An electron transfer with its k0 multiplied. A Nernstian one stays as it is. */
export function faster(step: ElectronTransfer, factor: number): ElectronTransfer {
  return step.law ? { ...step, reduction: factor * step.reduction, oxidation: factor * step.oxidation } : step;
}

/** A term for each scan and, where there are several groups of them, one for each group. */
function drawn(scans: readonly Scan[], term: Omit<Term, 'on' | 'mean' | 'worth'>): Term[] {
  const names = [...new Set(scans.map(({ group }) => group))];
  const groups = names.length > 1 ? names.map((name) => scans.filter(({ group }) => group === name)) : [];
  return Object.entries({ scan: scans.map((scan) => [scan]), group: groups }).flatMap(([population, members]) =>
    // The usual spread counts for less once there are enough scans to show their own, so close agreement is rewarded.
    members.map((some) => ({
      ...term,
      on: indices(some),
      mean: 0,
      population,
      worth: Math.min(2, 4 / members.length),
    })),
  );
}

/** Each scan's shift of every formal potential, in volts. */
export const drift: CorrectionMaker = ({ scans, separately }) =>
  separately('formal-potential')
    ? []
    : drawn(scans, {
        spread: 2e-3,
        shown: { unit: 'V' },
        model: (model, shift) => withTransfers(model, (step) => ({ ...step, E0: step.E0 + shift })),
      });

/** The logarithm of each scan's size: its area, concentration or gain. */
export const area: CorrectionMaker = ({ scans, separately }) => {
  if ((['area', 'radius', 'concentration', 'coverage', 'diffusivity'] as const).some(separately)) return [];
  const spectra = indices(scans.filter(spectrumOf));
  const signal: Term['signal'] = (values, logarithm) => {
    const factor = Math.exp(logarithm);
    return values.map((value) => value * factor);
  };
  // A larger current also drops more across Ru.
  const dropping: Term['model'] = (model, logarithm) => ({
    ...model,
    circuit: { ...model.circuit, Ru: model.circuit.Ru * Math.exp(logarithm) },
  });
  // The size of a spectrum's electrode leaves Ru as it is, so it goes through the model.
  const model: Term['model'] = ({ protocol, ...rest }, logarithm) => ({
    ...rest,
    protocol: { ...protocol, spectrum: protocol.spectrum && { ...protocol.spectrum, size: Math.exp(logarithm) } },
  });
  return drawn(
    scans.filter(({ series }) => series[0].signal.unit !== 'V'),
    { spread: 0.02, shown: { unit: '' } },
  ).map((term) =>
    term.population === 'scan' && spectra.includes(term.on[0])
      ? { ...term, model }
      : { ...term, on: term.on.filter((index) => !spectra.includes(index)), signal, model: dropping },
  );
};

/** The logarithm of each scan's factor on every k0. */
export const activity: CorrectionMaker = ({ scans, separately }) =>
  separately('standard-rate')
    ? []
    : drawn(
        scans.filter(({ model }) =>
          model.mechanism.reactions.some((step) => step.kind === 'electron-transfer' && step.law),
        ),
        {
          spread: 0.2,
          range: [-2, 2],
          shown: { unit: '' },
          model: (model, logarithm) => withTransfers(model, (step) => faster(step, Math.exp(logarithm))),
        },
      );
