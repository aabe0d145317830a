# Synthetic data, made with E0 0.2 V, D 7e-6 cm2/s, k0 0.04 cm/s and alpha 0.4.
# The net current is fitted. Add `signal: both` to an experiment to fit its forward and reverse currents instead.
voltfit: 1
title: Square wave at four frequencies (synthetic)
parameters:
  E0: { guess: 0.14 V }
  D: { guess: 7e-5 cm2/s }
  k0: { guess: 0.004 cm/s }
  alpha: { guess: 0.5 }
species:
  O: { concentration: 0.5 mM, D: D }
  R: { D: D }
reactions:
  - { equation: O + e- = R, E0: E0, k0: k0, alpha: alpha }
electrode: { geometry: planar, radius: 0.8 mm }
experiments:
  - { file: ../datasets/square-wave/10Hz.csv, technique: swv, amplitude: 25 mV, frequency: 10 Hz }
  - { file: ../datasets/square-wave/50Hz.csv, technique: swv, amplitude: 25 mV, frequency: 50 Hz }
  - { file: ../datasets/square-wave/200Hz.csv, technique: swv, amplitude: 25 mV, frequency: 200 Hz }
  - { file: ../datasets/square-wave/1000Hz.csv, technique: swv, amplitude: 25 mV, frequency: 1000 Hz }
