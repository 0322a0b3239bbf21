import { CHECKS, type CheckCode, type Severity } from '../../chip/checks.ts';
import { InputError } from '../../support/errors.ts';
import { mapAll, quote } from '../../support/problems.ts';
import { didYouMean } from '../../support/suggest.ts';
import { splitEntries } from './entries.ts';

/** The checks that a case rates otherwise than by default. */
export type Severities = Partial<Record<CheckCode, Severity>>;

const CODES = Object.keys(CHECKS) as CheckCode[];
const SPELLINGS = new Map<string, Severity>([
  ['error', 'error'],
  ['warning', 'warning'],
  ['warn', 'warning'],
  ['off', 'off'],
]);

function parseEntry(entry: string): [CheckCode, Severity][] {
  const sides = entry.toLowerCase().split('=');
  const severity = sides.length === 2 ? SPELLINGS.get(sides[1].trim()) : undefined;
  if (severity === undefined) throw new InputError(`${quote(entry)} should be CODE=error, CODE=warning or CODE=off`);
  const name = sides[0].trim().replaceAll('_', '-');
  if (name === 'all') return CODES.filter((code) => !CHECKS[code].fatal).map((code) => [code, severity]);

  const code = CODES.find((known) => known === name);
  if (code === undefined) {
    throw new InputError(
      `there is no check ${quote(name)}${didYouMean(name, CODES) || `; they are ${CODES.join(', ')}`}`,
    );
  }
  if (CHECKS[code].fatal && severity !== 'error')
    throw new InputError(`${code} ends the run, so it is always an error`);
  return [[code, severity]];
}

/** Reads `all=error; dac-clip=off`. A later entry beats an earlier one. */
export function parseSeverities(text: string): Severities {
  return Object.fromEntries(mapAll(splitEntries(text), parseEntry).flat());
}

export function severityOf(code: CheckCode, severities: Severities = {}): Severity {
  return severities[code] ?? CHECKS[code].severity;
}
