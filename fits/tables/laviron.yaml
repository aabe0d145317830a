# A monolayer with Butler–Volmer kinetics, reduced first. rate = F·v/(RT·k0) is the reciprocal of Laviron's m.
# Potentials are from E0.
voltfit: 1
title: Laviron's trumpet
temperature: T
parameters:
  rate: 1
  alpha: 0.5
  k0: scanRate / (thermal * rate)
  scanRate: 1 V/s
  T: 25 °C
  thermal: T * 8.617333262e-5 V/K
species:
  O(ads): { coverage: 1e-10 mol/cm2 }
  R(ads): {}
reactions:
  - { equation: O(ads) + e- = R(ads), E0: 0 V, k0: k0, alpha: alpha }
electrode: { geometry: planar, area: 1 mm2 }
experiments:
  - { technique: cv, start: 0.8 V, vertices: [-0.8 V], scanRate: scanRate }
solver: { accuracy: high }
tabulate:
  vary:
    rate: { from: 0.01, to: 1000, scale: log }
    alpha: { from: 0.3, to: 0.7, points: 5 }
  measure: [peakPotential, returnPotential, peakSeparation]
  holdsFor: [scanRate]
