# Synthetic data, made with E0 0.4 V, D 2.4e-5 cm2/s, k0 1.2 cm/s and alpha 0.45.
# The largest disc's wave is nearly reversible and fixes E0. The smaller the disc, the more k0 draws its wave out.
voltfit: 1
title: A fast k0 from steady-state waves at four radii (synthetic)
parameters:
  E0: fit
  D: fit
  k0: { guess: 0.2 cm/s }
  alpha: { guess: 0.5 }
  radius: 1 um
species:
  R: { concentration: 2 mM, D: D }
  O: { D: D }
reactions:
  - { equation: O + e- = R, E0: E0, k0: k0, alpha: alpha }
electrode: { geometry: microdisc, radius: radius }
experiments:
  - { file: ../datasets/microdisc-waves/50nm.csv, technique: steady-state, name: 50 nm, set: { radius: 50 nm } }
  - { file: ../datasets/microdisc-waves/200nm.csv, technique: steady-state, name: 200 nm, set: { radius: 200 nm } }
  - { file: ../datasets/microdisc-waves/1000nm.csv, technique: steady-state, name: 1 µm, set: { radius: 1 um } }
  - { file: ../datasets/microdisc-waves/5000nm.csv, technique: steady-state, name: 5 µm, set: { radius: 5 um } }
