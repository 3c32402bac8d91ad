import { defineConfig } from 'vitest/config';
import { defineKernels } from './scripts/kernels.js';

export default defineConfig({
  define: await defineKernels(),
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/build-first.ts',
    testTimeout: 60_000,
    // Loading the source again for each file would take as long as the tests do.
    isolate: false,
    maxWorkers: '100%',
    restoreMocks: true,
    unstubEnvs: true,
  },
});
