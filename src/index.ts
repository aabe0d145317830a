// Whatever is exported here must keep working in every later release, so add to it sparingly.
export { type CompareOptions, type Comparison, compare } from './analysis/compare.js';
export { type FitOptions, fit, type Progress } from './analysis/fit.js';
export type { Estimate, FitResult } from './analysis/fit-result.js';
export { type Lookup, type LookupOptions, lookup } from './analysis/lookup/lookup.js';
export type { Pool } from './analysis/pool.js';
export { type SimulatedExperiment, type SimulateOptions, type Simulation, simulate } from './analysis/simulate.js';
export type { Table } from './analysis/tables/table.js';
export { type TabulateOptions, tabulate } from './analysis/tables/tabulate.js';
export { type ReadOptions, readMeasurement } from './importers/index.js';
export { InputError, SolverError } from './model/errors.js';
export type { MeasuredCurve, Measurement } from './model/measurement.js';
export { type Display, figure, summary } from './report/display.js';
export { fitReport } from './report/fit-report.js';
export { type ParseOptions, parseStudy } from './study/parse.js';
export type { Study } from './study/study.js';
