import { InputError } from './errors.ts';
import { fractionalValue, splitQuantity, wholeValue } from './numbers.ts';
import { quote } from './problems.ts';

/** Emulated time since power-up, by the clock on the wall or by the cycles that the CPU has counted. */
export type Duration = { seconds: number } | { cycles: number };

const MAX_HOURS = 48;
export const MAX_SECONDS = MAX_HOURS * 3600;
export const MAX_CYCLES = 1e12;

const TIME_UNITS: [spelling: RegExp, seconds: number][] = [
  [/^(?:us|[µμ]s|microseconds?)$/, 1e-6],
  [/^(?:ms|msec|milliseconds?)$/, 1e-3],
  [/^(?:s|secs?|seconds?)$/, 1],
  [/^(?:mins?|minutes?)$/, 60],
  [/^(?:h|hrs?|hours?)$/, 3600],
];

/** Reads `250ms`, `1,5 s`, `24h` or `5000cy`. Only zero needs no unit. */
export function parseDuration(text: string): Duration {
  const { digits = 'none', unit = '' } = splitQuantity(text) ?? {};
  if (/^(?:cy|cycles?)$/.test(unit)) {
    const cycles = wholeValue(digits);
    if (cycles > MAX_CYCLES) throw new InputError(`${quote(text)} is over the limit of ${MAX_CYCLES} cycles`);
    if (Number.isInteger(cycles) && cycles >= 0) return { cycles };
  }
  const amount = fractionalValue(digits);
  if (unit === '' && amount === 0) return { seconds: 0 };
  if (unit === '' && amount > 0) throw new InputError(`${quote(text)} needs a unit: us, ms, s, min, h or cy (cycles)`);
  const seconds = amount * (TIME_UNITS.find(([spelling]) => spelling.test(unit))?.[1] ?? Number.NaN);
  if (seconds > MAX_SECONDS) throw new InputError(`${quote(text)} is over the limit of ${MAX_HOURS} emulated hours`);
  // To the nanosecond, so that 9ms and 0.009s are the same number.
  if (seconds >= 0) return { seconds: Math.round(seconds * 1e9) / 1e9 };
  throw new InputError(`${quote(text)} is not a time; write it as 250ms, 2s or 5000cy`);
}

export function formatDuration(duration: Duration): string {
  if ('cycles' in duration) return `${duration.cycles} cycles`;
  const { seconds } = duration;
  return seconds < 1 ? `${Number((seconds * 1000).toFixed(6))} ms` : `${seconds} s`;
}
