# After Alden and Compton (1997). K = kf·r²/D. B -> C at the rate kf·[B], and C takes a second electron.
voltfit: 1
title: Steady-state Neff for ECE at a sphere or hemisphere
mechanism: ECE
parameters:
  K: 1
  kf: K * D / radius^2
  radius: 5 um
  D: 1e-5 cm2/s
  concentration: 1 mM
  E0: 0 V
  k0: nernstian
  E0_2: 0 V
  k0_2: nernstian
electrode: { geometry: sphere, radius: radius }
experiments:
  - { technique: steady-state, potentials: [-0.8 V] }
solver: { accuracy: high }
tabulate:
  vary:
    K: { from: 1e-3, to: 1e4, scale: log }
  measure: [Neff]
  holdsFor: [radius, D]
