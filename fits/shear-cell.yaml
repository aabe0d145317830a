# Section 4.4 of Bauer, Gravemeier and Wall (2011), to be simulated: copper is plated on a strip in a plate that
# oscillates in its own plane. Its current peaks twice in each period, when the shear does.
#   voltfit simulate fits/shear-cell.yaml --profiles 4 --out shear
# The paper's rate law is i0·(exp(1.5·f·η) − √(c/c∞)·exp(−0.5·f·η)) with i0 4 A/m2. The coefficient 0.5 gives the root,
# rateElectrons and alpha the exponents, E0 puts η = 0 at 0 V, and k0 is i0/(F·1 M)·(1 M/c∞)^(3/8).
voltfit: 1
title: The oscillating shear cell
temperature: 298 K
parameters:
  E: -0.05 V
species:
  Cu2+: { concentration: 3 mM, D: 7.2e-6 cm2/s, charge: 2 }
  SO4: { concentration: 103 mM, D: 1.065e-5 cm2/s, charge: -2 }
  H+: { concentration: 200 mM, D: 9.312e-5 cm2/s, charge: 1 }
  Cu(s):
reactions:
  - { equation: 0.5 Cu2+ + e- = 0.5 Cu(s), E0: 37.294 mV, k0: 3.662e-5 cm/s, rateElectrons: 2, alpha: 0.25 }
electrode:
  geometry: mesh
  box: { size: [10.25 mm, 16 mm], cells: [48, 36], finest: [4 um, 3 um] }
  depth: 2 cm
  migration: true
  viscosity: 1 mm2/s
  boundaries:
    - { name: bottom, role: wall, velocity: [32.6 mm/s, 0], period: 9.74 s }
    - { name: bottom, role: working, from: 5 mm, to: 5.25 mm }
    - { name: top, role: bulk }
    - { name: left, role: bulk, open: true }
    - { name: right, role: bulk, open: true }
experiments:
  - { technique: steps, steps: [{ potential: E, duration: 19.48 s }], interval: 97.4 ms }
