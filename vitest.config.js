import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['test/**/*.test.ts'], globalSetup: 'test/build-first.ts', testTimeout: 30_000, unstubEnvs: true },
});
