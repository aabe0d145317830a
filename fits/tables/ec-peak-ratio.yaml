# A Nernstian transfer whose product decays. ktau is kf times the time from E0 to the vertex, which is `beyond` past
# it. The ratio is by Nicholson's rule, as `voltfit analyse` reports it.
voltfit: 1
title: Peak ratio for an EC mechanism
mechanism: EC
parameters:
  ktau: 1
  beyond: 0.2 V
  kf: ktau * scanRate / beyond
  scanRate: 0.1 V/s
  E0: 0 V
  k0: nernstian
  D: 1e-5 cm2/s
  concentration: 1 mM
electrode: { geometry: planar, area: 1 mm2 }
experiments:
  - { technique: cv, start: 0.3 V, vertices: [-beyond], scanRate: scanRate }
solver: { accuracy: high }
tabulate:
  vary:
    ktau: { from: 0.003, to: 1.6, scale: log }
    beyond: { values: [100 mV, 125 mV, 150 mV, 200 mV, 250 mV, 350 mV, 500 mV], scale: log }
  measure: [peakRatio]
  holdsFor: [scanRate]
