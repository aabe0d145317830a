# After Ball and Compton (1998): square-wave stripping of a divalent metal. Lambda is the film's thickness times
# √(f/D), with one D in the mercury and the solution. The height is the net peak over n·F·A·c·√(D/(π·tp)), with c in
# the mercury and tp half a period. Potentials are from E0.
voltfit: 1
title: Stripping peak against the mercury film's thickness
parameters:
  Lambda: 1
  thickness: Lambda * sqrt(D / frequency)
  D: 2e-5 cm2/s
  frequency: 200 Hz
  amplitude: 25 mV
  step: 5 mV
  concentration: 1 mM
  area: 1 mm2
species:
  M(Hg): { concentration: concentration, D: D }
  M2+: { D: D }
reactions:
  - { equation: M2+ + 2 e- = M(Hg), E0: 0 V }
electrode: { geometry: mercury-film, area: area, thickness: thickness }
experiments:
  - { technique: swv, start: -0.3 V, end: 0.15 V, step: step, amplitude: amplitude, frequency: frequency }
solver: { accuracy: high }
tabulate:
  vary:
    Lambda: { from: 0.01, to: 30, scale: log }
  measure:
    - height: abs(peakCurrent) / (2 * 96485.33212 C/mol * area * concentration * sqrt(2 * D * frequency / pi))
    - halfWidth
    - peakPotential
  holdsFor: [D, frequency]
