import { CHECKS, type CheckCode, type Severity } from '../../chip/checks.ts';
import { InputError } from '../../support/errors.ts';
import { mapAll, quote } from '../../support/problems.ts';
import { didYouMean } from '../../support/suggest.ts';
import { splitEntries } from './entries.ts';

/** The checks that a case names, and with `all` its severity for the rest. */
export type Severities = Partial<Record<CheckCode | 'all', Severity>>;

const CODES = Object.keys(CHECKS) as CheckCode[];
const SPELLINGS = new Map<string, Severity>([
  ['error', 'error'],
  ['warning', 'warning'],
  ['warn', 'warning'],
  ['off', 'off'],
]);

function parseEntry(entry: string): [keyof Severities, Severity] {
  const sides = entry.toLowerCase().split('=');
  const severity = sides.length === 2 ? SPELLINGS.get(sides[1].trim()) : undefined;
  if (severity === undefined) throw new InputError(`${quote(entry)} should be CODE=error, CODE=warning or CODE=off`);
  const name = sides[0].trim().replaceAll('_', '-');
  if (name === 'all') return [name, severity];

  const code = CODES.find((known) => known === name);
  if (code === undefined) {
    throw new InputError(
      `there is no check ${quote(name)}${didYouMean(name, CODES) || `; they are ${CODES.join(', ')}`}`,
    );
  }
  if (CHECKS[code].fatal && severity !== 'error')
    throw new InputError(`${code} ends the run, so it is always an error`);
  return [code, severity];
}

/** Reads `all=error; dac-clip=off`. A later entry beats an earlier one. */
export function parseSeverities(text: string): Severities {
  const severities: Severities = {};
  for (const [name, severity] of mapAll(splitEntries(text), parseEntry)) {
    const overridden = name === 'all' ? CODES.filter((code) => code in severities && !CHECKS[code].fatal) : [];
    for (const rated of [name, ...overridden]) severities[rated] = severity;
  }
  return severities;
}

export function severityOf(code: CheckCode, severities: Severities = {}): Severity {
  const { severity, fatal, advisory } = CHECKS[code];
  const isExempt = fatal || (advisory && severities.all === 'error');
  return severities[code] ?? (isExempt ? undefined : severities.all) ?? severity;
}

/** Whether a check is made. Naming a strict check asks for it, while `all` only rates those that are made anyway. */
export function isChecked(
  code: CheckCode,
  { checks = {}, strict }: { checks?: Severities; strict?: boolean },
): boolean {
  return strict || !CHECKS[code].strict || (checks[code] ?? 'off') !== 'off';
}
