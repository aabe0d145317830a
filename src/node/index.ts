export { loadMeasurement, loadStudy } from './load.js';
export { threadPool } from './threads.js';
