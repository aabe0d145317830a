# Synthetic data, made with E0 0.6 V, k0 2e-4 cm/s, k0Bare 1e-7 cm/s, coalescence 1e-8 mol/cm2 and D 1.5e-5 cm2/s.
# Deposition starts late on the bare electrode and goes on past that potential on the way back, so the sweeps cross.
voltfit: 1
title: Nucleation, growth and stripping of a metal on a bead (synthetic)
parameters:
  E0: { guess: 0.58 V }
  k0: { guess: 5e-4 cm/s }
  k0Bare: { guess: 1e-6 cm/s }
  coalescence: { guess: 3e-8 mol/cm2 }
  D: { guess: 1e-5 cm2/s }
species:
  Ag+: { concentration: 10 mM, D: D }
  Ag(s): { coverage: 0 }
reactions:
  - { equation: Ag+ + e- = Ag(s), E0: E0, k0: k0, nucleation: { k0Bare: k0Bare, coalescence: coalescence } }
electrode: { geometry: sphere, radius: 0.75 mm }
experiments:
  - { file: ../datasets/deposition/50mVs.csv }
  - { file: ../datasets/deposition/200mVs.csv }
