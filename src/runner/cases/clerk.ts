/** Turns verdicts into results and files. It writes synchronously on the main thread, so Ctrl-C splits no write. */
import { existsSync } from 'node:fs';
import { InputError } from '../../support/errors.ts';
import { caseFiles, suiteFolder } from '../file-names.ts';
import type { CaseResult, Failure } from '../results.ts';
import type { Case, Suite } from '../settings/suite.ts';
import { acceptCommands } from './accept-command.ts';
import { listFiles, recordGolden, removeFiles, saveOutput, sweepDrafts } from './goldens.ts';
import type { Verdict } from './judge.ts';

export interface ClerkOptions {
  golden: string;
  out: string;
  update: boolean;
  prune: boolean;
  /** Leaves the sound of every case in `out`, not only of those that fail. */
  keep: boolean;
}

export function skippedResult({ suite, name, file, line, tags }: Case): CaseResult {
  return { suite, name, file, line, tags, status: 'skipped', failures: [], diagnostics: [], hostSeconds: 0 };
}

/** A file that cannot be written fails its case, and the others go on. */
function failureOf(write: () => void): Failure[] {
  try {
    write();
    return [];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [{ kind: 'error', message: error.message }];
  }
}

/** The clerk of one suite. */
export class Clerk {
  private readonly acceptCommand: (name: string, prune: boolean) => string;
  private readonly earlierOutput: Set<string>;

  constructor(
    suite: Suite,
    private readonly options: ClerkOptions,
  ) {
    this.acceptCommand = acceptCommands(suite, options.golden);
    this.earlierOutput = new Set(listFiles(suiteFolder(options.out, suite.name)));
    if (options.update) sweepDrafts(suiteFolder(options.golden, suite.name));
  }

  file(testCase: Case, verdict: Verdict): CaseResult {
    const { diagnostics, run, tolerated, hostSeconds, sound, remedy } = verdict;
    const { update, prune, keep } = this.options;
    const mends = update && (remedy === 'record' || (remedy === 'remove' && prune));
    const failures = mends ? failureOf(() => this.mend(testCase, verdict)) : [...verdict.failures];
    if (update && !remedy && sound && failures.length > 0) {
      failures.push({ kind: 'golden', message: 'not recorded: only a clean run can be a golden' });
    }
    const { suite, name, file, line, tags } = testCase;
    const status = mends ? 'updated' : 'passed';
    const result: CaseResult = {
      suite,
      name,
      file,
      line,
      tags,
      status,
      failures,
      diagnostics,
      run,
      tolerated,
      hostSeconds,
    };

    if (sound && (keep || failures.length > 0)) {
      const output = caseFiles(this.options.out, testCase);
      const unsaved = failureOf(() => saveOutput(output, sound));
      if (unsaved.length === 0) result.actualWav = output.wav;
      failures.push(...unsaved);
    } else if (this.earlierOutput.size > 0) {
      const { wav, digest } = caseFiles(this.options.out, testCase);
      failures.push(...failureOf(() => removeFiles([wav, digest].filter((file) => this.earlierOutput.has(file)))));
    }
    if (failures.length === 0) return result;

    const { wav } = caseFiles(this.options.golden, testCase);
    const goldenWav = existsSync(wav) ? wav : undefined;
    const accept = remedy && !mends ? this.acceptCommand(name, remedy === 'remove') : undefined;
    return { ...result, status: 'failed', goldenWav, accept };
  }

  private mend(testCase: Case, { sound }: Verdict): void {
    const files = caseFiles(this.options.golden, testCase);
    if (sound) recordGolden(files, sound);
    else removeFiles(Object.values(files));
  }
}
