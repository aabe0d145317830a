# Synthetic data, made with E0 0.4 V, D 2.4e-5 cm2/s, k0 0.03 cm/s, alpha 0.5, Ru 120 ohm and Cdl 2 uF.
voltfit: 1
title: Ferrocene at four scan rates (synthetic)
parameters:
  E0: fit
  D: fit
  k0: fit
  alpha: fit
  Ru: fit
  Cdl: fit
species:
  Fc: { concentration: 1 mM, D: D }
  Fc+: { D: D }
reactions:
  - { equation: Fc+ + e- = Fc, E0: E0, k0: k0, alpha: alpha }
electrode: { geometry: planar, radius: 1.5 mm, Ru: Ru, Cdl: Cdl }
experiments:
  - { file: ../datasets/ferrocene/100mVs.txt, name: 0.1 V/s }
  - { file: ../datasets/ferrocene/300mVs.txt, name: 0.3 V/s }
  - { file: ../datasets/ferrocene/1000mVs.txt, name: 1 V/s }
  - { file: ../datasets/ferrocene/3000mVs.txt, name: 3 V/s }
