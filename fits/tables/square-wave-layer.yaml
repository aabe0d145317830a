# After Brookes and Compton (1999). delta is the diffusion layer's thickness times √(f/D). The rest is as in
# square-wave-kinetics.
voltfit: 1
title: Square-wave peak against the diffusion layer's thickness
mechanism: E
parameters:
  delta: 1
  kappa: 1
  layer: delta * sqrt(D / frequency)
  k0: kappa * sqrt(D * frequency)
  alpha: 0.5
  D: 1e-5 cm2/s
  frequency: 50 Hz
  amplitude: 50 mV
  step: 10 mV
  E0: 0 V
  concentration: 1 mM
  area: 1 mm2
electrode: { geometry: planar, area: area, diffusionLayer: layer }
experiments:
  - { technique: swv, start: 0.4 V, end: -0.7 V, step: step, amplitude: amplitude, frequency: frequency }
solver: { accuracy: high }
tabulate:
  vary:
    delta: { from: 0.2, to: 40, scale: log }
    kappa: { from: 0.1, to: 100, points: 7, scale: log }
  measure:
    - height: abs(peakCurrent) / (96485.33212 C/mol * area * concentration * sqrt(2 * D * frequency / pi))
    - halfWidth
    - peakPotential
  holdsFor: [D, frequency]
