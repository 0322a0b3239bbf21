/** Turns outcomes into results and files. It writes synchronously on the main thread, so Ctrl-C splits no write. */
import { existsSync } from 'node:fs';
import type { Failure } from '../simulation/outcome.ts';
import { InputError } from '../support/errors.ts';
import { foreignFileError, removeFiles } from '../support/files.ts';
import { type AcceptOptions, acceptCommands } from './accept-command.ts';
import { losesSound } from './check-sound.ts';
import { caseFiles, suiteFolder } from './file-names.ts';
import { ownerConflict } from './golden-folder.ts';
import {
  addTranscript,
  type GoldenContent,
  isRecordingAmongGoldens,
  listFiles,
  recordGolden,
  removeOutput,
  saveOutput,
  sweepDrafts,
} from './goldens.ts';
import type { CaseResult } from './results.ts';
import type { CaseOutcome } from './run-case.ts';
import type { Case, Suite } from './suite-file.ts';
import { differsOnlyBy } from './transcript/accept.ts';

export interface OutputOptions extends AcceptOptions {
  out: string;
  update: boolean;
  prune: boolean;
  /** With any of these, `update` accepts only their new speech data. */
  phrases?: readonly string[];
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

/** Serves one suite. */
export class ResultWriter {
  private readonly acceptCommand: (name: string, prune: boolean) => string;
  private readonly hasEarlierOutput: boolean;
  /** Sought only once a case needs it. */
  private conflict?: { error?: InputError };

  constructor(
    private readonly suite: Suite,
    private readonly options: OutputOptions,
  ) {
    this.acceptCommand = acceptCommands(suite, options);
    this.hasEarlierOutput = listFiles(suiteFolder(options.out, suite.name)).length > 0;
    if (options.update) sweepDrafts(suiteFolder(options.golden, suite.name));
  }

  record(testCase: Case, outcome: CaseOutcome): CaseResult {
    const { diagnostics, run, said, goldenSaid, tolerated, hostSeconds, sound, goldenAction } = outcome;
    const { update, keep } = this.options;
    const updates = this.accepts(outcome);
    const failures = updates ? failureOf(() => this.updateGolden(testCase, outcome)) : [...outcome.failures];
    if (update && !goldenAction && sound && failures.length > 0) {
      failures.push({ kind: 'golden', message: 'not recorded: only a clean run can be a golden' });
    }
    const { suite, name, file, line, tags } = testCase;
    const status = updates ? 'updated' : 'passed';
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
      said,
      tolerated,
      hostSeconds,
    };

    if (sound && (keep || failures.length > 0)) {
      const output = caseFiles(this.options.out, testCase);
      const unsaved = failureOf(() => saveOutput(output, sound));
      if (unsaved.length === 0) result.actualWav = output.wav;
      failures.push(...unsaved);
    } else if (this.hasEarlierOutput) {
      failures.push(...failureOf(() => removeOutput(caseFiles(this.options.out, testCase))));
    }
    if (failures.length === 0) return updates ? { ...result, accepted: outcome.failures } : result;

    const { wav } = caseFiles(this.options.golden, testCase);
    const goldenWav = existsSync(wav) ? wav : undefined;
    let accept: string | undefined;
    if (goldenAction && goldenAction !== 'transcribe' && !updates) {
      const obstacles = failureOf(() => this.checkOwnership(testCase, sound));
      failures.push(...obstacles);
      if (obstacles.length === 0) accept = this.acceptCommand(name, losesSound(goldenAction));
    }
    return { ...result, status: 'failed', goldenWav, goldenSaid, accept };
  }

  private accepts({ goldenAction, failures }: CaseOutcome): boolean {
    const { update, prune, phrases = [] } = this.options;
    if (!update || !goldenAction) return false;
    return phrases.length > 0 ? differsOnlyBy(phrases, failures) : !losesSound(goldenAction) || prune;
  }

  /** Throws if what stands in the place of the case's goldens is not this suite's to replace. */
  private checkOwnership(testCase: Case, sound?: GoldenContent): void {
    const { golden, update } = this.options;
    // A run that updates has been refused already if there is a conflict.
    this.conflict ??= { error: update ? undefined : ownerConflict(golden, this.suite) };
    if (this.conflict.error) throw this.conflict.error;
    const files = caseFiles(golden, testCase);
    if (isRecordingAmongGoldens(files, sound)) throw foreignFileError(files.wav);
  }

  private updateGolden(testCase: Case, { sound, goldenAction }: CaseOutcome): void {
    this.checkOwnership(testCase, sound);
    const files = caseFiles(this.options.golden, testCase);
    if (sound && goldenAction === 'transcribe') addTranscript(files, sound);
    else if (sound) recordGolden(files, sound);
    else removeFiles(Object.values(files));
  }
}
