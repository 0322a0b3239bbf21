/** Joins the reports of the shards of one run. */
import { existsSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../support/errors.ts';
import { withFileErrors } from '../support/files.ts';
import { mapAll, Problems } from '../support/problems.ts';
import { noteInputs, readOwnFiles } from '../support/write-guard.ts';
import { caseFiles } from './file-names.ts';
import { differencesOf } from './fingerprint.ts';
import { REPORT_FILE, readReport } from './report-file.ts';
import { type CaseResult, REPORT_FORMAT, REPORT_VERSION, type RunReport } from './results.ts';

interface Part extends RunReport {
  file: string;
  shard: NonNullable<RunReport['shard']>;
}

function readParts(path: string): Part[] {
  const isFolder = withFileErrors(path, 'read', () => statSync(path).isDirectory());
  const entries = isFolder
    ? withFileErrors(path, 'read', () => readdirSync(path, { recursive: true, encoding: 'utf8' }))
    : [];
  const files = isFolder
    ? entries.filter((entry) => basename(entry) === REPORT_FILE).map((entry) => join(path, entry))
    : [path];
  // A folder may also hold the result of an earlier merge, which is no shard.
  const parts = mapAll(files.sort(), (file) => ({ ...readOwnFiles(() => readReport(file)), file })).filter(
    (part): part is Part => !!part.shard,
  );
  noteInputs(parts.map(({ file }) => file));
  if (parts.length > 0) return parts;
  const fault = isFolder ? `it holds no ${REPORT_FILE} of a shard` : 'it is not the report of a shard';
  throw new InputError({ file: path, message: `${fault}; harness run writes one when given --shard` });
}

function checkOneRun(parts: readonly Part[]): void {
  const problems = new Problems();
  const [first] = parts;
  const seen = new Map<number, Part>();
  for (const part of parts) {
    const { file, shard } = part;
    const twin = seen.get(shard.index);
    if (shard.count !== first.shard.count) {
      problems.add({
        file,
        message: `it is one of ${shard.count} shards, but ${first.file} is one of ${first.shard.count}`,
      });
    } else if (shard.selection !== first.shard.selection) {
      problems.add({
        file,
        message: `it was split from other cases than ${first.file}; give every shard the same options`,
      });
    } else if (twin) {
      problems.add({ file, message: `it is shard ${shard.index}/${shard.count}, and so is ${twin.file}` });
    }
    for (const difference of differencesOf(shard.ran, first.shard.ran)) {
      problems.add({ file, message: `unlike ${first.file}, it ran ${difference}; run the shards again` });
    }
    seen.set(shard.index, part);
  }
  problems.throwIfAny();
}

/** The shard ran elsewhere, so its WAVs are looked for beside its report. */
function relocate(result: CaseResult, folder: string): CaseResult {
  const ifPresent = (file: string | undefined): string | undefined => (file && existsSync(file) ? file : undefined);
  const actualWav = result.actualWav && ifPresent(caseFiles(folder, result).wav);
  return { ...result, actualWav, goldenWav: ifPresent(result.goldenWav) };
}

/** `paths` are reports, or folders with reports anywhere below them. */
export function mergeReports(paths: readonly string[]): RunReport {
  const found = mapAll(paths, readParts).flat();
  const parts = [...new Map(found.map((part) => [resolve(part.file), part])).values()];
  checkOneRun(parts);

  const { count } = parts[0].shard;
  const present = new Set(parts.map(({ shard }) => shard.index));
  const missingShards = Array.from({ length: count }, (_, index) => ({ index: index + 1, count })).filter(
    ({ index }) => !present.has(index),
  );
  const cases = parts.flatMap((part) => part.cases.map((result) => relocate(result, dirname(part.file))));
  const outcomes = parts.map(({ orphans }) => orphans.outcome);
  return {
    format: REPORT_FORMAT,
    version: REPORT_VERSION,
    missingShards,
    cases: cases.sort((a, b) => (a.suite === b.suite ? a.line - b.line : a.suite < b.suite ? -1 : 1)),
    orphans: {
      files: [...new Set(parts.flatMap(({ orphans }) => orphans.files))].sort(),
      outcome: (['failed', 'pruned'] as const).find((outcome) => outcomes.includes(outcome)) ?? 'listed',
    },
    hostSeconds: parts.reduce((longest, { hostSeconds }) => Math.max(longest, hostSeconds), 0),
  };
}
