/** Reads the `press` column: `1s 5; 2.5s # 400ms` presses 5 at one second, and # at 2.5 seconds for 400 ms. */
import { formatDuration, parseDuration } from '../../support/duration.ts';
import { InputError } from '../../support/errors.ts';
import { mapAll, quote } from '../../support/problems.ts';

export interface Press {
  key: string;
  /** When it goes down and when it comes up, in seconds since power-up. */
  from: number;
  to: number;
}

const DEFAULT_HOLD_SECONDS = 0.1;
/** A blank may stand between a number and its unit, but a bare 0 is a whole time. */
const TIME = String.raw`0|\S+?[^\d\s.,]|[\d.,]+\s[^\d\s]+|\S+`;
const ENTRY = new RegExp(String.raw`^(${TIME})\s(\S+)(?:\s([\d.,]\S*(?:\s[^\d\s]+)?))?$`);

function parseSeconds(text: string): number {
  const time = parseDuration(text);
  if ('seconds' in time) return time.seconds;
  throw new InputError(`${quote(text)} should be a time such as 1.5s; only a stimulus file can press a key at a cycle`);
}

function parsePress(entry: string): Press {
  const [, time, key, hold] = ENTRY.exec(entry.replace(/\s+/g, ' ')) ?? [];
  if (key === undefined) {
    throw new InputError(
      `${quote(entry)} should be a time, a key and perhaps how long it is held, as in "1s 5; 2s # 400ms"`,
    );
  }
  const from = parseSeconds(time);
  const held = hold === undefined ? DEFAULT_HOLD_SECONDS : parseSeconds(hold);
  if (held === 0) throw new InputError(`${quote(entry)} holds the key for no time`);
  return { key: key.replace(/^"(.+)"$/, '$1'), from, to: from + held };
}

/** In the order of their times. */
export function parsePresses(text: string): Press[] {
  const entries = text.split(/[;\n]|,\s/).flatMap((entry) => entry.trim() || []);
  if (entries.length === 0) throw new InputError(`${quote(text)} presses no key`);
  const presses = mapAll(entries, parsePress).sort((a, b) => a.from - b.from);
  const latest = new Map<string, Press>();
  for (const press of presses) {
    const earlier = latest.get(press.key.toLowerCase());
    // The margin is the rounding of a sum of times.
    if (earlier && press.from < earlier.to + 1e-9) {
      const [again, first, up] = [press.from, earlier.from, earlier.to].map((seconds) =>
        formatDuration({ seconds: Number(seconds.toFixed(9)) }),
      );
      throw new InputError(
        `${quote(press.key)} is pressed at ${again}, but is held from ${first} to ${up}; leave a gap`,
      );
    }
    latest.set(press.key.toLowerCase(), press);
  }
  return presses;
}
