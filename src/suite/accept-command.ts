/** The command that records new goldens for one case and no other. */
import { isAbsolute } from 'node:path';
import { findSuite, type Suite } from './suite-file.ts';

export const DEFAULT_GOLDEN_FOLDER = 'golden';

/** Looking for a name in all the others takes quadratic time, so in a larger suite every pattern is anchored. */
const MAX_SEARCHED_CASES = 1000;

/** One word for a POSIX shell. */
export function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

function pathWord(path: string): string {
  return shellWord(path.startsWith('-') && !isAbsolute(path) ? `./${path}` : path);
}

function patternFor(name: string, { cases }: Suite): string {
  const lowerCase = name.toLowerCase();
  const isPlain = /^\w[\w-]*$/.test(name) && cases.length <= MAX_SEARCHED_CASES;
  if (isPlain && !cases.some((other) => other.name !== name && other.name.toLowerCase().includes(lowerCase)))
    return name;
  const escaped = name
    .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
    .replace(/[\p{Cc}\u2028\u2029\uFFFE\uFFFF]/gu, (mark) => `\\u${mark.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return `^${escaped}$`;
}

/** The suite's name where that leads to its file, else the file. */
function shortestSpelling({ name, file }: Suite): string {
  try {
    return findSuite(name) === file ? name : file;
  } catch {
    return file;
  }
}

/** Gives the function that words the command for a case of `suite`. */
export function acceptCommands(suite: Suite, golden: string): (name: string, prune: boolean) => string {
  const folder = golden === DEFAULT_GOLDEN_FOLDER ? '' : ` --golden ${pathWord(golden)}`;
  const start = `harness run ${pathWord(shortestSpelling(suite))}${folder} --update`;
  return (name, prune) => `${start}${prune ? ' --prune' : ''} --grep ${shellWord(patternFor(name, suite))}`;
}
