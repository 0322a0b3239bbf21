/** The command that records new goldens for one case and no other. It is worded to survive sh, cmd and PowerShell. */

import { isAbsolute, relative, resolve } from 'node:path';
import { portablePath } from '../support/portable-path.ts';
import { defaultGoldenFolder } from './golden-folder.ts';
import { spellName } from './selection.ts';
import { isFoundByName, type Suite } from './suite-file.ts';

/** Where the user will type a command. */
export interface Shell {
  dialect: 'posix' | 'cmd' | 'powershell';
  /** The words that start the harness there. */
  launcher: readonly string[];
  folder: string;
}

export interface AcceptOptions {
  golden: string;
  /** The sound may depend on it. */
  randomSeed?: number;
  shell?: Shell;
}

const PLAIN_SHELL: Shell = { dialect: 'posix', launcher: ['harness'], folder: '.' };

/** Looking for a name in all the others takes quadratic time, so in a larger suite every case is named exactly. */
const MAX_SEARCHED_CASES = 1000;

/** Double quotes mean the same to all three shells, unless they hold a mark that one of them expands. */
function quoteFor(dialect: Shell['dialect'], text: string): string {
  if (/^[\w./-]+$/.test(text)) return text;
  if (dialect === 'cmd' || !/["$`\\!\u201C-\u201E]/.test(text)) return `"${text}"`;
  return `'${dialect === 'posix' ? text.replaceAll("'", `'\\''`) : text.replace(/['\u2018-\u201B]/g, '$&$&')}'`;
}

/** For a command whose reader is not known. */
export function shellWord(text: string): string {
  return quoteFor('posix', text);
}

function isPlainPattern(name: string, { cases }: Suite): boolean {
  const lowerCase = name.toLowerCase();
  if (!/^\w[\w-]*$/.test(name) || cases.length > MAX_SEARCHED_CASES) return false;
  return !cases.some((other) => other.name !== name && other.name.toLowerCase().includes(lowerCase));
}

/** Gives the function that words the command for a case of `suite`. It ends in the option that selects the case. */
export function acceptCommands(suite: Suite, options: AcceptOptions): (name: string, prune: boolean) => string {
  const { golden, randomSeed, shell: { dialect, launcher, folder } = PLAIN_SHELL } = options;
  const asTyped = (path: string): string =>
    portablePath(isAbsolute(path) ? path : relative(folder, path) || '.').replace(/^-/, './-');
  const start = [
    ...launcher,
    'run',
    isFoundByName(suite, folder) && !suite.name.startsWith('-') ? suite.name : asTyped(suite.file),
    ...(resolve(golden) === defaultGoldenFolder([suite], folder) ? [] : ['--golden', asTyped(golden)]),
    ...(randomSeed === undefined ? [] : ['--fill', 'random', '--seed', `${randomSeed}`]),
    '--update',
  ];
  return (name, prune) => {
    // Only with --case does --prune leave the orphans alone.
    const selection = !prune && isPlainPattern(name, suite) ? ['--grep', name] : ['--case', spellName(name)];
    return [...start, ...(prune ? ['--prune'] : []), ...selection].map((word) => quoteFor(dialect, word)).join(' ');
  };
}
