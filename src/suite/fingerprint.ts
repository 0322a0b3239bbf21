/** What a shard ran, so that `merge` can tell whether the shards are parts of one run. */

import { readFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { shortDigest } from '../support/digest.ts';
import { withFileErrors } from '../support/files.ts';
import { packageVersion } from '../support/package-path.ts';
import { portablePath } from '../support/portable-path.ts';
import { FIRMWARE_FOLDER, pathWithin } from '../toolchain/files/paths.ts';
import type { Fingerprint } from './results.ts';
import type { RunOptions } from './run-suites.ts';
import { isFile } from './suite-file.ts';

/** Git may give a text file other line ends on another machine. */
function digestOf(file: string): string {
  const bytes = withFileErrors(file, 'read', () => readFileSync(file));
  const content = bytes.includes(0) ? bytes : bytes.toString('latin1').replaceAll('\r\n', '\n');
  return shortDigest(content, 16);
}

/** Paths count from the folder of `suiteFile`, or from the package's firmware, since each machine may have both elsewhere. */
export function fingerprintOf(options: RunOptions, suiteFile: string, inputs: readonly string[]): Fingerprint {
  const { strict = false, randomSeed, engine = 'translator', update, phrases = [] } = options;
  const nameOf = (file: string): string => {
    const bundled = pathWithin(FIRMWARE_FOLDER, file);
    return portablePath(bundled ? `<${bundled}>` : relative(dirname(suiteFile), file));
  };
  const files = inputs.filter(isFile).sort();
  return {
    options: {
      '--version': packageVersion(),
      '--strict': `${strict}`,
      '--fill': randomSeed === undefined ? 'zero' : `random, seed ${randomSeed}`,
      '--engine': engine,
      '--golden': nameOf(options.golden),
      '--update': `${update}`,
      '--phrase': phrases.toSorted().join(' '),
    },
    files: Object.fromEntries(files.map((file) => [nameOf(file), digestOf(file)])),
  };
}

/** How one shard's run differs from another's. Each part follows "it ran". */
export function differencesOf(own: Fingerprint | undefined, other: Fingerprint | undefined): string[] {
  if (!own || !other) return own === other ? [] : ['another version of the harness'];
  const differing = (kind: keyof Fingerprint): string[] =>
    Object.keys({ ...own[kind], ...other[kind] }).filter((key) => own[kind][key] !== other[kind][key]);
  // A file that only one of them has cannot be told from one that the other had no need to build or fetch.
  const files = differing('files').filter((file) => file in own.files && file in other.files);
  return [
    ...differing('options').map((name) => `with another ${name} (${own.options[name]}, not ${other.options[name]})`),
    ...files.map((file) => `another ${file}`),
  ];
}
