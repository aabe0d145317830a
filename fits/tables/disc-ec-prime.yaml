# After Alden and Compton (1997). K = kf·c·r²/D. B + S -> A + P at the rate kf·[B]·[S], and rho is the substrate's
# concentration over the catalyst's.
voltfit: 1
title: Steady-state Neff for EC′ at a microdisc
mechanism: EC'
parameters:
  K: 1
  kf: K * D / (concentration * radius^2)
  rho: 1
  substrate: rho * concentration
  radius: 5 um
  D: 1e-5 cm2/s
  concentration: 1 mM
  E0: 0 V
  k0: nernstian
electrode: { geometry: microdisc, radius: radius }
experiments:
  - { technique: steady-state, potentials: [-0.8 V] }
solver: { accuracy: high }
tabulate:
  vary:
    K: { from: 1e-3, to: 1e4, scale: log }
    rho: { from: 0.1, to: 100, points: 7, scale: log }
  measure: [Neff]
  holdsFor: [radius, D, concentration]
