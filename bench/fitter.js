// A child process that fits the study named in its arguments each time that it is sent options.
import { fit } from '../dist/index.js';
import { loadStudy } from '../dist/node.js';

const loading = loadStudy(process.argv[2]);
process.on('message', async (options) => {
  await fit(await loading, options);
  process.send('done');
});
