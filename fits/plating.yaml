# Synthetic data, made on the same mesh with i0 20 A/m2 and alpha 0.4.
# Copper moves from anode to cathode through an unstirred bath of its sulfate. The current crowds to the near end of
# the sloping cathode, so no one-dimensional formula gives the exchange current density.
voltfit: 1
title: An exchange current density in a Hull cell (synthetic)
parameters:
  i0: { guess: 3 A/m2 }
  alpha: { guess: 0.5 }
  c: 0.5 M
  F: 96485.33 C/mol
  standard: 1 M
  k0: i0 / (2 * F * c) * (c / standard)^alpha
species:
  Cu2+: { concentration: c, D: 7.2e-6 cm2/s, charge: 2 }
  SO4: { concentration: c, D: 1.065e-5 cm2/s, charge: -2 }
  Cu(s):
reactions:
  - { equation: Cu2+ + 2 e- = Cu(s), E0: 0.34 V, k0: k0, alpha: alpha }
electrode:
  geometry: mesh
  file: meshes/hull-cell.msh
  unit: 1 mm
  depth: 10 mm
  migration: true
  boundaries:
    - { name: cathode, role: working }
    - { name: anode, role: counter }
experiments:
  - { file: ../datasets/plating/polarisation.csv, technique: steady-state }
