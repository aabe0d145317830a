export { loadMeasurement, loadStudy } from './load.js';
