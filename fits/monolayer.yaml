# Synthetic data, made with coverage 1e-10 mol/cm2, E0 0.3 V, E0Spread 35 mV, k0 60 1/s, alpha 0.45, Cdl 8 uF/cm2 and c1 0.6.
# The slowest scan's width gives the spread of E0, and the peaks' separation in the fast ones gives k0.
voltfit: 1
title: A monolayer with a spread of E0 (synthetic)
parameters:
  coverage: fit
  E0: fit
  E0Spread: fit
  k0: fit
  alpha: fit
  Cdl: { guess: 20 uF/cm2 }
  c1: { guess: 0 }
species:
  Fc(ads): { coverage: coverage }
  Fc+(ads): {}
reactions:
  - { equation: Fc+(ads) + e- = Fc(ads), E0: E0, E0Spread: E0Spread, k0: k0, alpha: alpha }
electrode: { geometry: planar, radius: 1 mm, Cdl: Cdl, CdlShape: [c1] }
experiments:
  - { file: ../datasets/monolayer/100mVs.csv, name: 0.1 V/s }
  - { file: ../datasets/monolayer/1000mVs.csv, name: 1 V/s }
  - { file: ../datasets/monolayer/5000mVs.csv, name: 5 V/s }
  - { file: ../datasets/monolayer/20000mVs.csv, name: 20 V/s }
