// One script is both the page and its workers, so that the library is in the file only once.
import { startPage } from './page.js';
import { startWorker } from './worker.js';

if (typeof document === 'undefined') startWorker();
else void startPage(document.currentScript?.textContent ?? '');
