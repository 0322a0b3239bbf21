/** `report.json`, written and read back. */
import { InputError } from '../support/errors.ts';
import { readText } from '../support/text.ts';
import { REPORT_FORMAT, REPORT_VERSION, type RunReport } from './results.ts';

export const REPORT_FILE = 'report.json';
const MAX_BYTES = 128 << 20;

/** A case to a line, and in pieces: a report of many cases is never in memory twice. */
export function* reportPieces({ cases, ...rest }: RunReport): Generator<Uint8Array> {
  yield Buffer.from(`${JSON.stringify(rest).slice(0, -1)},"cases":[`);
  for (const [index, result] of cases.entries())
    yield Buffer.from(`${index > 0 ? ',' : ''}\n${JSON.stringify(result)}`);
  yield Buffer.from('\n]}\n');
}

type Test = (value: unknown) => boolean;

const text: Test = (value) => typeof value === 'string';
const number: Test = (value) => Number.isFinite(value);
const shardNumber: Test = (value) => Number.isInteger(value) && Number(value) >= 1 && Number(value) < 1e6;

function oneOf(...choices: string[]): Test {
  return (value) => choices.includes(value as string);
}

function optional(test: Test): Test {
  return (value) => value === undefined || test(value);
}

function listOf(test: Test): Test {
  return (value) => Array.isArray(value) && value.every(test);
}

function shape(fields: Record<string, Test>): Test {
  const tests = Object.entries(fields);
  return (value) =>
    typeof value === 'object' && value !== null && tests.every(([name, test]) => test(Reflect.get(value, name)));
}

const CODE_PLACE = { pc: number, symbol: optional(text), file: optional(text), line: optional(number) };

const isFinding = shape({
  code: text,
  severity: oneOf('error', 'warning'),
  message: text,
  cycle: number,
  seconds: number,
  ...CODE_PLACE,
  count: optional(number),
  calls: optional(listOf(shape(CODE_PLACE))),
});

const label: Test = (value) => value === null || text(value);
const isExtent = optional(shape({ entry: number, first: number, end: number, start: number }));
const isSaid = optional(listOf(shape({ label, start: number, seconds: number })));
const isDifference = shape({ kind: text, label, golden: isExtent, actual: isExtent });
const isFailure = shape({ kind: text, message: text, cause: optional(text), difference: optional(isDifference) });

const isCase = shape({
  suite: text,
  name: text,
  file: text,
  line: number,
  tags: listOf(text),
  status: oneOf('passed', 'failed', 'updated', 'skipped'),
  failures: listOf(isFailure),
  accepted: optional(listOf(isFailure)),
  said: isSaid,
  goldenSaid: isSaid,
  diagnostics: listOf(isFinding),
  run: optional(shape({ stop: text, cycles: number, seconds: number, samples: number, sampleRate: number })),
  hostSeconds: number,
  tolerated: optional(text),
  goldenWav: optional(text),
  actualWav: optional(text),
  accept: optional(text),
});

const texts: Test = (value) => shape({})(value) && Object.values(value as object).every(text);
const isFingerprint = shape({ options: texts, files: texts });

const isReport = shape({
  shard: optional(shape({ index: shardNumber, count: shardNumber, selection: text, ran: optional(isFingerprint) })),
  cases: listOf(isCase),
  orphans: shape({ files: listOf(text), outcome: oneOf('listed', 'failed', 'pruned') }),
  hostSeconds: number,
});

export function parseReport(json: string, file: string): RunReport {
  const refuse = (message: string): never => {
    throw new InputError({ file, message });
  };
  let report: RunReport | null = null;
  try {
    report = JSON.parse(json);
  } catch {
    refuse(`it is not JSON, or was cut short; give the ${REPORT_FILE} that harness run wrote`);
  }
  if (report?.format !== REPORT_FORMAT) return refuse('it is not a report of harness run');
  if (report.version !== REPORT_VERSION)
    refuse(`only reports of version ${REPORT_VERSION} are known; update msp50-harness`);
  return isReport(report) ? report : refuse('the report is damaged; run its shard again');
}

export function readReport(file: string): RunReport {
  return parseReport(readText(file, MAX_BYTES), file);
}
