import { chmodSync, readdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { type BuildOptions, build } from 'esbuild';
import { buildPlayer, PLAYER_NAMES } from '../src/players/index.ts';
import { savePrebuilt } from '../src/players/prebuilt.ts';
import { usualProbes } from '../src/simulation/simulation.ts';
import { writeWhole } from '../src/support/files.ts';
import { packagePath } from '../src/support/package-path.ts';
import { BUNDLE_URL, writeLauncher } from './launcher.ts';
import { licencesOf } from './licences.ts';

/** What the CommonJS dependencies expect to find. */
const PRELUDE = `import { createRequire as requireFrom } from 'node:module';
const require = requireFrom(import.meta.url), __dirname = '.';`;

/** Few runs need these, and some are megabytes of WebAssembly. Those that are under the LGPL must stay replaceable. */
const LOADED_ON_DEMAND = [
  '@alexanderolsen/libsamplerate-js',
  '@audio/*',
  '@bjorn3/browser_wasi_shim',
  '@wasm-audio-decoders/*',
  'codec-parser',
  'mpg123-decoder',
  'ogg-opus-decoder',
  'tinyglobby',
];

/** It fails if anything that runs a chip has come to import one of Node's modules. */
async function bundleProductPage(outdir: string): Promise<void> {
  await build({
    entryPoints: [{ in: packagePath('src/browser/main.ts'), out: 'product-page' }],
    outdir,
    bundle: true,
    format: 'iife',
    platform: 'browser',
    target: 'es2023',
    minify: true,
    logLevel: 'warning',
  });
}

/**
 * Bundles the command, the library and every `*.worker.ts` into one folder, where they find each other. Each is a
 * single file with its dependencies inside, because finding and linking modules would be a fifth of a short run.
 */
export async function bundle(outdir: string): Promise<void> {
  const source = packagePath('src');
  const workers = readdirSync(source, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.worker.ts'))
    .map((file) => ({ in: join(source, file), out: basename(file, '.ts') }));
  const options = {
    outdir,
    absWorkingDir: packagePath(),
    bundle: true,
    platform: 'node',
    target: 'node20',
    external: LOADED_ON_DEMAND,
    // The ES module of yargs wraps help in mid-word; its CommonJS build does not.
    alias: { 'yargs/yargs': createRequire(import.meta.url).resolve('yargs') },
    minifySyntax: true,
    minifyWhitespace: true,
    metafile: true,
    logLevel: 'warning',
  } satisfies BuildOptions;
  const library = await build({
    ...options,
    entryPoints: [join(source, 'index.ts')],
    format: 'esm',
    banner: { js: PRELUDE },
  });
  const { metafile, outputFiles } = await build({
    ...options,
    entryPoints: [{ in: join(source, 'cli/main.ts'), out: 'harness' }, ...workers],
    format: 'cjs',
    define: { 'import.meta.url': BUNDLE_URL },
    write: false,
  });
  const imports = Object.values(metafile.outputs).flatMap((output) => output.imports);
  const onDemand = imports.filter(({ kind }) => kind === 'dynamic-import').map(({ path }) => path);
  for (const { path, text } of outputFiles) writeLauncher(outdir, basename(path, '.js'), text, onDemand);
  chmodSync(join(outdir, 'harness.js'), 0o755);
  await bundleProductPage(outdir);
  writeWhole(join(outdir, 'LICENCES.txt'), licencesOf(Object.keys({ ...metafile.inputs, ...library.metafile.inputs })));
  for (const name of PLAYER_NAMES) savePrebuilt(outdir, name, buildPlayer(name), usualProbes(buildPlayer(name)));
}
