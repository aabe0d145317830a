import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { servePage } from '../../src/node/serve.js';
import { DIST, voltfit } from '../support/index.js';
import { serve } from './served.js';

let server = {};
beforeAll(async () => {
  server = await serve();
});
afterAll(() => server.stop());

async function statusOf(options) {
  const [response] = await once(request(server.address, options).end(), 'response');
  response.resume();
  return response.statusCode;
}

it('serves the page that the build made', async () => {
  expect(server.address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect((await (await fetch(server.address)).text()) === readFileSync(join(DIST, 'voltfit.html'), 'utf8')).toBe(true);
});

it('serves nothing else, and only under its own name', async () => {
  for (const path of ['/cli.js', '/../package.json', '//']) expect(await statusOf({ path })).toBe(404);
  expect(await statusOf({ method: 'POST' })).toBe(405);
  expect(await statusOf({ headers: { host: 'localhost.example' } })).toBe(403);
  expect(await statusOf({ headers: { host: 'localhost:8658' } })).toBe(200);
});

it('listens on loopback only', async () => {
  const own = await servePage(new Uint8Array(), 0);
  expect(own.address().address).toBe('127.0.0.1');
  own.close();
});

it('says when a port is taken or is no port', () => {
  const taken = voltfit(['ui', '--port', new URL(server.address).port]);
  expect(taken).toMatchObject({ status: 2, stderr: expect.stringContaining('is in use') });
  expect(voltfit(['ui', '--port', '70000'])).toMatchObject({ status: 2, stderr: expect.stringContaining('65535') });
});

it('forbids the page any use of the network', () => {
  const [, policy] = /Content-Security-Policy" content="([^"]*)"/.exec(
    readFileSync(join(DIST, 'voltfit.html'), 'utf8'),
  );
  expect(policy).toContain("default-src 'none'");
  expect(policy).not.toMatch(/http|\*|'self'|connect-src|'unsafe-/);
});
