/** The reports in the output folder. None of an earlier run may be left to speak for a later one. */
import { join } from 'node:path';
import { foreignFileError, isForeign, readStart, removeFiles } from '../support/files.ts';
import { checkOutputs, isInput } from '../support/write-guard.ts';

interface ReportFile {
  name: string;
  /** How the harness starts it. A file of that name that starts otherwise is somebody else's. */
  signature: RegExp;
  /** Found in it unless it says that all is well. */
  failure?: RegExp;
}

const FILES = {
  json: {
    name: 'report.json',
    signature: /^\{\s*"format":\s*"msp50-harness-report"/,
    failure: /"(?:status|outcome)":"failed"|"missingShards":\[\{/,
  },
  junit: { name: 'junit.xml', signature: /<testsuites name="msp50-harness"/, failure: /<(?:failure|error) / },
  html: {
    name: 'report.html',
    signature: /<meta name="generator" content="msp50-harness">.*· test report</s,
    failure: /<title>[^<]*failed/i,
  },
  coverage: { name: 'lcov.info', signature: /^TN:\nSF:.*\n(?:BRDA|BRF):/ },
} satisfies Record<string, ReportFile>;

export type ReportKind = keyof typeof FILES;

const KINDS = Object.keys(FILES) as ReportKind[];
const MAX_BYTES = 128 << 20;

export function reportFile(kind: ReportKind, out: string): string {
  return join(out, FILES[kind].name);
}

/** Before a run: removes the reports that it is to write, in case it never does. `names` may hold other words too. */
export function clearReports(names: readonly string[], out: string): void {
  for (const kind of KINDS.filter((each) => names.includes(each))) {
    const file = reportFile(kind, out);
    checkOutputs([file]);
    if (isForeign(file, FILES[kind].signature)) throw foreignFileError(file);
    if (readStart(file)) removeFiles([file]);
  }
}

function removeOwn(out: string, isStale: (text: string, file: ReportFile) => boolean): void {
  for (const kind of KINDS) {
    const file = reportFile(kind, out);
    const text = readStart(file, MAX_BYTES)?.toString();
    if (text && !isForeign(file, FILES[kind].signature) && !isInput(file) && isStale(text, FILES[kind]))
      removeFiles([file]);
  }
}

/** After a run that failed. A report of earlier failures stays, since somebody may be working through it. */
export function removeGreenReports(out: string): void {
  removeOwn(out, (text, { failure }) => failure !== undefined && !failure.test(text));
}

/** After a refusal. To `merge`, a shard's report is no earlier output, even if it never got as far as reading it. */
export function removeReports(out: string, keepsShards: boolean): void {
  removeOwn(out, (text) => !(keepsShards && /"shard":\s*\{/.test(text)));
}
