import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import { InputError } from '../model/errors.js';

export const LOOPBACK = '127.0.0.1';

/**
 * Serves one page on the loopback interface, and nothing else.
 *
 * @param port 0 for any that is free
 */
export async function servePage(page: Uint8Array, port: number): Promise<Server> {
  const server = createServer(({ method, url = '', headers }, response) => {
    const refuse = (status: number, reason: string): void => {
      response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8', Allow: 'GET, HEAD' });
      response.end(`${reason}\n`);
    };
    // Another site's name can be made to resolve to this machine, but its requests still carry that name.
    if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(headers.host ?? '')) return refuse(403, 'Forbidden host.');
    if (method !== 'GET' && method !== 'HEAD') return refuse(405, 'Method not allowed.');
    if (url.split('?')[0] !== '/') return refuse(404, 'Not found.');
    response.writeHead(200, {
      'Content-Type': 'text/html; charset=utf-8',
      'Content-Length': page.length,
      'Content-Security-Policy': "frame-ancestors 'none'",
      'X-Content-Type-Options': 'nosniff',
      'Cache-Control': 'no-cache',
    });
    return void response.end(page);
  });
  await once(server.listen(port, LOOPBACK), 'listening').catch(({ code }: NodeJS.ErrnoException) => {
    const cause = code === 'EADDRINUSE' ? 'is in use' : `cannot be opened (${code})`;
    throw new InputError(`port ${port} ${cause}. Choose another with --port; 0 takes any that is free.`);
  });
  return server;
}
