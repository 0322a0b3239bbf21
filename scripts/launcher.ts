/**
 * Compiling the command's JavaScript would take longer than Node does to start. So each script of the
 * command is a small launcher, which runs a bundle with the bytecode that V8 made for it here. Another version of
 * V8 refuses that bytecode, and compiles the bundle as usual.
 */
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { writeWhole } from '../src/support/files.ts';

/** What a bundle has in place of `import.meta.url`. */
export const BUNDLE_URL = 'bundleUrl';

const AS_MODULE = `#!/usr/bin/env node
import { createRequire } from 'node:module';
const require = createRequire(import.meta.url), here = import.meta.url;`;
/** A thread starts sooner without the loader of ES modules. */
const AS_COMMONJS = `const here = require('node:url').pathToFileURL(__filename);`;

function launcherOf(name: string, isWorker: boolean): string {
  return `${isWorker ? AS_COMMONJS : AS_MODULE}
const { readFileSync } = require('node:fs');
const url = new URL('${name}.bundle.js', here);
const cachedData = readFileSync(new URL('${name}.bytecode', here));
const script = new (require('node:vm').Script)(readFileSync(url, 'utf8'), { filename: url.href, cachedData });
script.runInThisContext()(require, url.href, (name) => import(name));
`;
}

/** A worker uses most of its functions, so they are all compiled. The command uses few in any one run. */
function bytecodeOf(source: string, isWorker: boolean): Buffer {
  if (isWorker) setFlagsFromString('--no-lazy');
  const script = new Script(source);
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

/** Writes the launcher and what it loads. `code` is CommonJS, which may still `import()` these packages. */
export function writeLauncher(outdir: string, name: string, code: string, onDemand: readonly string[]): void {
  const isWorker = name.endsWith('.worker');
  // A plain script cannot import, so the launcher does it.
  const body = onDemand.reduce((text, path) => text.replaceAll(`import("${path}")`, `importOnDemand("${path}")`), code);
  const source = `(function (require, ${BUNDLE_URL}, importOnDemand) {'use strict';const __dirname = '.', module = {};\n${body}\n})`;
  writeWhole(join(outdir, `${name}.bundle.js`), source);
  writeWhole(join(outdir, `${name}.bytecode`), bytecodeOf(source, isWorker));
  writeWhole(join(outdir, `${name}.${isWorker ? 'cjs' : 'js'}`), launcherOf(name, isWorker));
}
