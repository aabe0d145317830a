# After Pence, Delmastro and Booman (1969): a large potential step, with 2 B -> A + Z at the rate kf·[B]². Their k is
# 2·kf, so T = 2·kf·c·t and Q = √(D/(2·kf·c))/r. Neff is their ratio of currents.
voltfit: 1
title: Second-order regeneration at a sphere
mechanism: DISP2
parameters:
  T: 1
  Q: 0.2
  time: T / (2 * kf * concentration)
  radius: sqrt(D / (2 * kf * concentration)) / Q
  kf: 1e3 1/(M s)
  D: 1e-5 cm2/s
  concentration: 1 mM
  E0: 0 V
  k0: nernstian
electrode: { geometry: sphere, radius: radius }
experiments:
  - { technique: steps, steps: [{ potential: -0.8 V, duration: time }], interval: time / 10 }
solver: { accuracy: high }
tabulate:
  vary:
    T: { from: 0.01, to: 1e4, scale: log }
    Q: { values: [0.01, 0.025, 0.06, 0.11, 0.2, 0.45, 1], scale: log }
  measure: [Neff, chargeRatio]
  holdsFor: [kf, concentration, D]
