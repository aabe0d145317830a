# After Stevens, Gooch and Fisher (2000). A and B come in through separate inlets, and make C at the rate kf·[A]·[B].
# currentRatio is the current of C over that of an instant reaction, which is also the current when C itself is fed
# through the upper inlet. K = kf·h²·c/D and V = flowRate·h/(D·width·xc), with h half the height and xc the distance
# plus 0.625 of the electrode's length. C is both fed and made here: the two currents add, so the ratio is Neff − 1.
voltfit: 1
title: Current of a CE reaction in the confluence reactor
parameters:
  K: 8
  V: 18
  kf: K * D / (concentration * (height / 2)^2)
  flowRate: V * D * width * (distance + 0.625 * length) / (height / 2)
  height: 0.8 mm
  width: 6 mm
  distance: 3 mm
  length: 1 mm
  D: 1e-5 cm2/s
  concentration: 1 mM
species:
  A: { concentration: concentration, D: D }
  B: { concentration: concentration, D: D }
  C: { concentration: concentration, D: D }
  P: { D: D }
reactions:
  - { equation: A + B -> C, kf: kf }
  - { equation: C + e- -> P, E0: 0 V, k0: 1 cm/s }
electrode:
  geometry: confluence
  height: height
  width: width
  flowRate: flowRate
  distance: distance
  electrodeLength: length
  lower: [A]
  upper: [B, C]
experiments:
  - { technique: steady-state, potentials: [-0.8 V] }
tabulate:
  vary:
    V: { from: 1, to: 32, points: 6, scale: log }
    K: { from: 0.1, to: 100, points: 13, scale: log }
  measure: [{ currentRatio: Neff - 1 }]
  holdsFor: [width, D, concentration]
