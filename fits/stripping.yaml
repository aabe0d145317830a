# Synthetic data, made with 0.2 uM lead and a film 0.5 um thick.
# The deposition is simulated too. The peak's height gives the concentration, and its position the film's thickness.
voltfit: 1
title: Square-wave stripping of lead from a mercury film (synthetic)
parameters:
  lead: { guess: 2 uM }
  thickness: { guess: 0.05 um }
species:
  Pb2+: { concentration: lead, D: 9.4e-6 cm2/s }
  Pb(Hg): { D: 1.3e-5 cm2/s }
reactions:
  - { equation: Pb2+ + 2 e- = Pb(Hg), E0: -0.4 V }
electrode: { geometry: mercury-film, radius: 1.5 mm, thickness: thickness, diffusionLayer: 20 um }
experiments:
  - &run
    file: ../datasets/stripping/30s.csv
    technique: swv
    amplitude: 25 mV
    frequency: 50 Hz
    deposition: { potential: -0.9 V, duration: 30 s }
  - { <<: *run, file: ../datasets/stripping/60s.csv, deposition: { potential: -0.9 V, duration: 60 s } }
  - { <<: *run, file: ../datasets/stripping/120s.csv, deposition: { potential: -0.9 V, duration: 120 s } }
