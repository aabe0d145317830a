# After Alden and Compton (1997). K = k0·r/D and theta = F(E − E0)/RT, for a reduction. The fraction is the current
# over the limiting one, 4·F·D·c·r.
voltfit: 1
title: Quasi-reversible steady state at a microdisc
mechanism: E
temperature: T
parameters:
  K: 1
  theta: 0
  k0: K * D / radius
  overpotential: theta * thermal
  alpha: 0.5
  radius: 5 um
  D: 1e-5 cm2/s
  concentration: 1 mM
  T: 25 °C
  thermal: T * 8.617333262e-5 V/K
  E0: 0 V
electrode: { geometry: microdisc, radius: radius }
experiments:
  - { technique: steady-state, potentials: [overpotential] }
solver: { accuracy: high }
tabulate:
  vary:
    theta: { from: -24, to: 6, points: 41 }
    K: { from: 1e-3, to: 1e3, points: 19, scale: log }
  measure:
    - fraction: -finalCurrent / (4 * 96485.33212 C/mol * D * concentration * radius)
  holdsFor: [radius, D, T]
