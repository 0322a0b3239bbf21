/** The cases that failed when they last ran, for `--last-failed`. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { foreignFileError, isForeign, removeFiles, writeWhole } from '../support/files.ts';
import { type CaseResult, caseKey } from './results.ts';

const VERSION = 1;

function fileIn(out: string): string {
  return join(out, 'last-failed.json');
}

/** Empty if the file is missing or damaged: it is only a memo. */
export function readLastFailed(out: string): Set<string> {
  try {
    const { version, cases } = JSON.parse(readFileSync(fileIn(out), 'utf8'));
    return new Set(version === VERSION ? cases : []);
  } catch {
    return new Set();
  }
}

/** A case that did not run this time keeps its standing. */
export function updateLastFailed(out: string, results: readonly CaseResult[]): void {
  const failed = readLastFailed(out);
  const hadFailures = failed.size > 0;
  for (const result of results) {
    if (result.status === 'failed') failed.add(caseKey(result));
    else if (result.status !== 'skipped') failed.delete(caseKey(result));
  }
  if (failed.size > 0 && isForeign(fileIn(out), /^\{\s*"version": \d+,\s*"cases"/)) throw foreignFileError(fileIn(out));
  if (failed.size > 0)
    writeWhole(fileIn(out), `${JSON.stringify({ version: VERSION, cases: [...failed] }, null, 2)}\n`);
  else if (hadFailures) removeFiles([fileIn(out)]);
}
