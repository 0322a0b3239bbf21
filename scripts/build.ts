/** Builds the package into `dist`, or into `--out DIR`. `--types` adds the library's declarations. */
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { packagePath } from '../src/support/package-path.ts';
import { bundle } from './bundle.ts';

const { values } = parseArgs({ options: { out: { type: 'string' }, types: { type: 'boolean' } } });
const outdir = values.out ?? packagePath('dist');

if (values.out === undefined) rmSync(outdir, { recursive: true, force: true });
await bundle(outdir);
if (values.types) {
  const tsc = packagePath('node_modules/typescript/bin/tsc');
  const project = packagePath('scripts/tsconfig.types.json');
  execFileSync(process.execPath, [tsc, '-p', project, '--outDir', join(outdir, 'types')], { stdio: 'inherit' });
}
