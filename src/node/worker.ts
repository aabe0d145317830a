// The entry point of a worker thread.
import { parentPort } from 'node:worker_threads';
import { createServer } from '../analysis/pool.js';

const answer = createServer();
parentPort?.on('message', async (request) => parentPort?.postMessage(await answer(request)));
parentPort?.postMessage({ output: 'ready' });
