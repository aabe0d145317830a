# After Pence, Delmastro and Booman (1969): a large potential step, with 2 B -> A + Z at the rate kf·[B]². Their k is
# 2·kf, so T = 2·kf·c·t. Neff is their ratio of currents.
voltfit: 1
title: Second-order regeneration at a plane
mechanism: DISP2
parameters:
  T: 1
  time: T / (2 * kf * concentration)
  kf: 1e3 1/(M s)
  D: 1e-5 cm2/s
  concentration: 1 mM
  E0: 0 V
  k0: nernstian
electrode: { geometry: planar, area: 1 mm2 }
experiments:
  - { technique: steps, steps: [{ potential: -0.8 V, duration: time }], interval: time / 10 }
solver: { accuracy: high }
tabulate:
  vary:
    T: { from: 0.01, to: 1e4, scale: log }
  measure: [Neff, chargeRatio]
  holdsFor: [kf, concentration]
