import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    // Vitest would leave a core idle, which of two is half.
    maxWorkers: availableParallelism(),
    projects: [
      {
        test: {
          name: 'quick',
          include: ['test/{unit,grammar,cli,protocol}/**/*.test.mjs'],
          // A process for each file would load and compile the server's code again each time.
          isolate: false,
          restoreMocks: true,
          setupFiles: ['test/support/setup.mjs'],
          testTimeout: 60_000,
        },
      },
      ...['installed', 'windows'].map((name) => ({
        test: {
          name,
          include: [`test/${name}/*.test.mjs`],
          testTimeout: 600_000,
          hookTimeout: 600_000,
        },
      })),
    ],
  },
});
