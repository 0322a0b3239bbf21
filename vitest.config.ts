import { defineConfig } from 'vitest/config';

const browserTests = 'src/**/*.browser.test.ts';
/** Only tests that mock a module need modules of their own. The rest share theirs, which halves the run. */
const mockedTests = 'src/**/*.mocked.test.ts';
const allTests = '{src,scripts,firmware,released}/**/*.test.ts';
const common = { testTimeout: 60_000, hookTimeout: 60_000, setupFiles: 'src/testing/as-in-a-suite.ts' };

export default defineConfig({
  test: {
    globalSetup: 'src/testing/build-once.ts',
    maxWorkers: '100%',
    projects: [
      {
        test: { ...common, name: 'unit', include: [allTests], exclude: [browserTests, mockedTests], isolate: false },
      },
      { test: { ...common, name: 'mocked', include: [mockedTests] } },
      { test: { ...common, name: 'browser', include: [browserTests] } },
    ],
  },
});
