# After Brookes and Compton (1999), whose θ is log10 of kappa = k0/√(D·f). The height is the net peak over
# F·A·c·√(D/(π·tp)), with tp half a period. Potentials are from E0, for a reduction; for an oxidation change their
# sign, and read alpha as 1 − alpha. At alpha = 0.2 the peak splits in two near kappa = 0.05.
voltfit: 1
title: Square-wave peak against kinetics
mechanism: E
parameters:
  kappa: 1
  alpha: 0.5
  k0: kappa * sqrt(D * frequency)
  D: 1e-5 cm2/s
  frequency: 50 Hz
  amplitude: 50 mV
  step: 10 mV
  E0: 0 V
  concentration: 1 mM
  area: 1 mm2
electrode: { geometry: planar, area: area }
experiments:
  - { technique: swv, start: 0.3 V, end: -1.4 V, step: step, amplitude: amplitude, frequency: frequency }
solver: { accuracy: high }
tabulate:
  vary:
    kappa: { from: 1e-3, to: 100, scale: log }
    alpha: { from: 0.3, to: 0.7, points: 5 }
  measure:
    - height: abs(peakCurrent) / (96485.33212 C/mol * area * concentration * sqrt(2 * D * frequency / pi))
    - halfWidth
    - peakPotential
  holdsFor: [D, frequency]
