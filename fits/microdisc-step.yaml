# Synthetic data, made with D 7.2e-6 cm2/s and a concentration of 1.8 mM.
# The early current goes as c·√D and the late one as c·D, so one transient gives both.
voltfit: 1
title: D and concentration from one microdisc transient (synthetic)
parameters:
  D: fit
  c: fit
species:
  R: { concentration: c, D: D }
  O: { D: D }
reactions:
  - { equation: O + e- = R, E0: 0.2 V }
electrode: { geometry: microdisc, radius: 12.5 um }
experiments:
  - { file: ../datasets/microdisc-step/step.csv, name: step to 0.55 V, polarity: anodic-positive }
