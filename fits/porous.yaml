# Synthetic data, made with k1 1.2e-7 cm/s, alpha1 0.58, k2 1.7e-17 cm/s, alpha2 0.482 and layer 130 um (Le et al. 2019).
# Three electrodes are fitted together. The fourth has no file, so it takes no part in the fit. Simulating with the
# fitted values predicts it, and ../datasets/porous/27HL.csv is the curve that was left out: see docs/porous.md.
voltfit: 1
title: Oxygen reduction in porous gold of three thicknesses (synthetic)
temperature: 298 K
parameters:
  k1: { guess: 1e-6 cm/s }
  alpha1: { guess: 0.5 }
  k2: { guess: 1e-17 cm/s }
  alpha2: { guess: 0.5 }
  layer: { guess: 50 um }
  halfLayers: 11
species:
  O2: { concentration: 1.2 mM, D: 1.9e-5 cm2/s }
  H2O2: { D: 1.4e-5 cm2/s }
  H2O: { D: 1e-5 cm2/s }
reactions:
  - { equation: O2 + 2 e- -> H2O2, E0: 0.45 V, k0: k1, alpha: alpha1, rateElectrons: 1 }
  - { equation: H2O2 + 2 e- -> H2O, E0: 1.56 V, k0: k2, alpha: alpha2, rateElectrons: 1 }
electrode:
  geometry: porous
  area: 1 mm2
  thickness: halfLayers * 0.4195 um
  pores: { packing: fcc, diameter: 1.2 um, window: 0.18 um }
  diffusionLayer: layer
experiments:
  - { file: ../datasets/porous/5HL.csv, name: 5 half-layers, set: { halfLayers: 5 } }
  - { file: ../datasets/porous/11HL.csv, name: 11 half-layers, set: { halfLayers: 11 } }
  - { file: ../datasets/porous/19HL.csv, name: 19 half-layers, set: { halfLayers: 19 } }
  - name: 27 half-layers, predicted
    set: { halfLayers: 27 }
    technique: cv
    start: 0.4 V
    end: 0 V
    scanRate: 5 mV/s
    step: 2 mV
