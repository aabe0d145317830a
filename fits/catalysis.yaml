# Synthetic data, made with E0 -0.9 V, D 6e-6 cm2/s, DS 2e-5 cm2/s and kf 1.5e4 1/(M s).
# The run without substrate fixes the catalyst's E0 and D. `set` gives each run its own concentration.
voltfit: 1
title: Catalysis at four concentrations of substrate (EC′, synthetic)
parameters:
  E0: { guess: -0.84 V }
  D: { guess: 6e-5 cm2/s }
  DS: { guess: 2e-6 cm2/s }
  kf: { guess: 1.5e3 1/(M s) }
  substrate: 0 mM
species:
  O: { concentration: 0.5 mM, D: D }
  R: { D: D }
  S: { concentration: substrate, D: DS }
  P: { D: DS }
reactions:
  - { equation: O + e- = R, E0: E0 }
  - { equation: R + S -> O + P, kf: kf }
electrode: { geometry: planar, radius: 1.5 mm }
experiments:
  - { file: ../datasets/catalysis/0mM.csv, name: no substrate }
  - { file: ../datasets/catalysis/2mM.csv, name: 2 mM, set: { substrate: 2 mM } }
  - { file: ../datasets/catalysis/5mM.csv, name: 5 mM, set: { substrate: 5 mM } }
  - { file: ../datasets/catalysis/20mM.csv, name: 20 mM, set: { substrate: 20 mM } }
