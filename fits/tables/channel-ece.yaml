# After Stevens, Gooch and Fisher (2000). K = kf·(h²·L²/(4·u²·D))^⅓, with h half the height, L the electrode's length
# and u the speed at the centre. B -> C at the rate kf·[B], and C takes a second electron. P =
# flowRate·height/(width·L·D) matters once the diffusion layer is no longer thin. There is no diffusion along the
# channel.
voltfit: 1
title: Neff for ECE in a channel
mechanism: ECE
parameters:
  K: 1
  P: 1000
  flowRate: P * width * length * D / height
  kf: K * (36 * flowRate^2 * D / (height^4 * width^2 * length^2))^(1/3)
  height: 0.4 mm
  width: 6 mm
  length: 4 mm
  D: 1e-5 cm2/s
  concentration: 1 mM
  E0: 0 V
  k0: nernstian
  E0_2: 0 V
  k0_2: nernstian
electrode: { geometry: channel, height: height, width: width, electrodeLength: length, flowRate: flowRate }
experiments:
  - { technique: steady-state, potentials: [-0.8 V] }
solver: { accuracy: high }
tabulate:
  vary:
    K: { from: 0.01, to: 1e3, scale: log }
    P: { values: [5, 15, 50, 300, 2000, 20000], scale: log }
  measure: [Neff]
  holdsFor: [height, width, length, D]
