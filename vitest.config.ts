import { defineConfig } from 'vitest/config';

const browserTests = '**/*.browser.test.ts';
const common = { globalSetup: 'src/testing/build-once.ts', testTimeout: 60_000, hookTimeout: 60_000 };

export default defineConfig({
  test: {
    projects: [
      { test: { ...common, name: 'unit', include: ['{src,scripts,firmware}/**/*.test.ts'], exclude: [browserTests] } },
      { test: { ...common, name: 'browser', include: [`src/${browserTests}`] } },
    ],
  },
});
