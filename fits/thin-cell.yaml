# Synthetic data, made with E0 0.3 V, DS 7.5e-6 cm2/s, Dcation 1.4e-5 cm2/s and Danion 1e-5 cm2/s.
# The cell of Myland and Oldham (2004) has no supporting electrolyte, so its voltage holds all three diffusivities: the
# ohmic jumps give the ions' sum, the relaxation their harmonic mean, and the rise towards the transition that of S.
# Swapping the two ions' diffusivities leaves the voltage exactly as it is, so the study says which is the faster.
voltfit: 1
title: Diffusivities from an unsupported thin cell (synthetic)
parameters:
  E0: { guess: 0.25 V }
  DS: { guess: 1.5e-5 cm2/s }
  Danion: { guess: 2e-5 cm2/s }
  ratio: { guess: 2, min: 1 }
  Dcation: ratio * Danion
species:
  S: { concentration: 5 mM, D: DS }
  S+: { concentration: 1 mM, D: Dcation, charge: 1 }
  X-: { concentration: 1 mM, D: Danion, charge: -1 }
reactions:
  - { equation: S = S+ + e-, E0: E0 }
electrode: { geometry: thin-layer, area: 10 mm2, gap: 1 mm, migration: true, counterIon: X- }
experiments:
  - file: ../datasets/thin-cell/10uA.csv
    technique: current-steps
    steps:
      - { current: 10 uA, duration: 110 s }
      - { current: 0 uA, duration: 130 s }
