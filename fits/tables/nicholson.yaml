# psi = k0/√(π·D·F·v/RT). As in Nicholson's table, the scan turns 112.5 mV past the forward peak. `peak` blends that
# peak's reversible and irreversible limits, and is within 1 mV of it for alpha = 0.5.
voltfit: 1
title: Nicholson's peak separation
mechanism: E
temperature: T
parameters:
  psi: 1
  alpha: 0.5
  k0: psi * sqrt(pi * D * scanRate / thermal)
  D: 1e-5 cm2/s
  scanRate: 0.1 V/s
  T: 25 °C
  thermal: T * 8.617333262e-5 V/K
  peak: -thermal / alpha * ln(0.6155 * sqrt(alpha) / psi + sqrt(0.3788 * alpha / psi^2 + exp(2.218 * alpha)))
  E0: 0 V
  concentration: 1 mM
electrode: { geometry: planar, area: 1 mm2 }
experiments:
  - { technique: cv, start: 0.4 V, vertices: [peak - 112.5 mV], scanRate: scanRate }
solver: { accuracy: high }
tabulate:
  vary:
    psi: { from: 0.02, to: 50, scale: log }
  measure: [peakSeparation]
  holdsFor: [D, scanRate]
