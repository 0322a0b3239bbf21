import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';
import { packagePath } from '../src/support/package-path.ts';

/** Bundles the command, the library and every `*.worker.ts` into one flat folder, where they find each other. */
export async function bundle(outdir: string): Promise<void> {
  const source = packagePath('src');
  const workers = readdirSync(source, { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.worker.ts'))
    .map((file) => ({ in: join(source, file), out: basename(file, '.ts') }));
  await build({
    entryPoints: [
      { in: join(source, 'cli/main.ts'), out: 'harness' },
      { in: join(source, 'index.ts'), out: 'index' },
      ...workers,
    ],
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    logLevel: 'warning',
  });
}
