import { defineConfig } from 'vitest/config';

// fmin's source leaves the extensions off its imports, which only a bundler can follow.
const server = { deps: { inline: ['fmin'] } };

export default defineConfig({
  test: {
    // The linter's rule against focused tests mistakes `fit` for one, so they are refused here instead.
    allowOnly: false,
    globalSetup: 'test/support/build.ts',
    projects: [
      {
        test: {
          name: 'quick',
          server,
          include: ['test/**/*.test.ts'],
          exclude: ['test/slow/**'],
          testTimeout: 60_000,
          isolate: false,
        },
      },
      {
        test: { name: 'slow', server, include: ['test/slow/**/*.test.ts'], testTimeout: 600_000, hookTimeout: 600_000 },
      },
    ],
  },
});
