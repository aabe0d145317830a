# After Alden and Compton (1997). K = kf·r²/D. 2 B -> A + Z at the rate kf·[B], which removes B at twice that.
voltfit: 1
title: Steady-state Neff for DISP1 at a sphere or hemisphere
mechanism: DISP1
parameters:
  K: 1
  kf: K * D / radius^2
  radius: 5 um
  D: 1e-5 cm2/s
  concentration: 1 mM
  E0: 0 V
  k0: nernstian
electrode: { geometry: sphere, radius: radius }
experiments:
  - { technique: steady-state, potentials: [-0.8 V] }
solver: { accuracy: high }
tabulate:
  vary:
    K: { from: 1e-3, to: 1e4, scale: log }
  measure: [Neff]
  holdsFor: [radius, D]
