# Synthetic data, made with E0 -1.05 V, D 1.5e-5 cm2/s and kf 0.6 1/s.
# Faster flow sweeps B away before it reacts, so the number of electrons falls from two towards one.
voltfit: 1
title: An ECE rate constant from four flow rates in a channel (synthetic)
parameters:
  E0: { guess: -1 V }
  D: { guess: 1e-5 cm2/s }
  kf: { guess: 5 1/s }
  flow: 1 uL/s
species:
  A: { concentration: 1 mM, D: D }
  B: { D: D }
  C: { D: D }
  P: { D: D }
reactions:
  - { equation: A + e- = B, E0: E0 }
  - { equation: B -> C, kf: kf }
  - { equation: C + e- = P, E0: -0.6 V }
electrode:
  geometry: channel
  height: 0.4 mm
  width: 6 mm
  electrodeLength: 4 mm
  electrodeWidth: 4 mm
  flowRate: flow
experiments:
  - { file: ../datasets/channel-ece/1uLs.csv, technique: steady-state, name: 1 µL/s, set: { flow: 1 uL/s } }
  - { file: ../datasets/channel-ece/5uLs.csv, technique: steady-state, name: 5 µL/s, set: { flow: 5 uL/s } }
  - { file: ../datasets/channel-ece/25uLs.csv, technique: steady-state, name: 25 µL/s, set: { flow: 25 uL/s } }
  - { file: ../datasets/channel-ece/125uLs.csv, technique: steady-state, name: 125 µL/s, set: { flow: 125 uL/s } }
