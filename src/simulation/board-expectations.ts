/** Expectations on a product as its user meets it: `busy=1`, `edges:busy>=4`, `response<=50ms` and `sleep=deep`. */
import type { Board } from '../board/board.ts';
import { Led } from '../board/led.ts';
import { type Machine, parsePin, REGISTER_NAMES, SLEEP_DEPTHS, TICKS_PER_SECOND } from '../chip/index.ts';
import { parseDuration } from '../support/duration.ts';
import { InputError } from '../support/errors.ts';
import { parseInteger } from '../support/numbers.ts';
import { quote } from '../support/problems.ts';
import { didYouMean } from '../support/suggest.ts';
import type { Firmware } from '../toolchain/firmware.ts';
import { type Place, SYMBOL, symbolsNamed } from '../toolchain/places.ts';
import { formatSeconds } from './outcome.ts';
import type { TranscriptRecorder } from './transcript/recorder.ts';

export interface BoardSubject {
  kind: 'board';
  aspect: 'led' | 'edges' | 'response' | 'sleep';
  /** The LED or pin. */
  target: string;
  /** A level, a count, seconds, or an index into `SLEEP_DEPTHS`. */
  amount: number;
}

interface Product {
  machine: Machine;
  firmware: Firmware;
  board: Board;
  transcript: TranscriptRecorder;
}

/** Gives what was found instead, if the expectation does not hold. */
type Judge = () => string | undefined;
type Holds = (actual: number, wanted: number) => boolean;

function parseLit(text: string): number {
  if (/^(?:1|lit|on)$/i.test(text)) return 1;
  if (/^(?:0|dark|off)$/i.test(text)) return 0;
  throw new InputError(`an LED is 1 (lit) or 0 (dark), not ${quote(text)}`);
}

function parseDepth(text: string): number {
  const depth = (SLEEP_DEPTHS as readonly string[]).indexOf(text.toLowerCase());
  if (depth >= 0) return depth;
  throw new InputError(
    `sleep is one of ${SLEEP_DEPTHS.join(', ')}, not ${quote(text)}${didYouMean(text, SLEEP_DEPTHS)}`,
  );
}

function parseResponse(text: string): number {
  const time = parseDuration(text);
  if ('seconds' in time) return time.seconds;
  throw new InputError(`${quote(text)} should be a time, such as 50ms`);
}

/** An LED's bare name is not among these: only the board knows it, and `asBoardSubject` finds it. */
export function parseBoardSubject(name: string, wanted: string): BoardSubject | undefined {
  if (/^response$/i.test(name))
    return { kind: 'board', aspect: 'response', target: name, amount: parseResponse(wanted) };
  if (/^sleep$/i.test(name)) return { kind: 'board', aspect: 'sleep', target: name, amount: parseDepth(wanted) };
  const [, prefix, target] = /^(edges?|led)\s*:\s*(\D.*)$/is.exec(name) ?? [];
  if (prefix === undefined) return undefined;
  if (prefix.toLowerCase() === 'led') return { kind: 'board', aspect: 'led', target, amount: parseLit(wanted) };
  return { kind: 'board', aspect: 'edges', target, amount: parseInteger(wanted, 0, Number.MAX_SAFE_INTEGER) };
}

function ledNamed(board: Board, name: string): Led | undefined {
  return board.all(Led).find((led) => led.name.toLowerCase() === name.toLowerCase());
}

/** What `busy=1` means, if it is not a variable and its value. A variable is never passed over. */
export function asBoardSubject({ text }: Place, value: string | number, product: Product): BoardSubject | undefined {
  const { board, firmware } = product;
  if (!ledNamed(board, text)) {
    const isKnown =
      REGISTER_NAMES.includes(text.toUpperCase()) || parsePin(text) || symbolsNamed(firmware, text).length > 0;
    const advice =
      isKnown || !SYMBOL.test(text)
        ? ''
        : didYouMean(
            text,
            board.all(Led).map(({ name }) => name),
          );
    if (advice) throw new InputError(`there is no LED or symbol ${quote(text)}${advice}`);
    return undefined;
  }
  const kinds = [text, `_${text}`].map((name) => firmware.symbols.get(name)?.kind);
  if (kinds.includes('ram') || kinds[0] === 'constant') {
    throw new InputError(`${quote(text)} is both an LED and a variable; write led:${text} or ram:${text}`);
  }
  return { kind: 'board', aspect: 'led', target: text, amount: parseLit(String(value)) };
}

function requireLed(board: Board, name: string, kinds = 'LED'): Led {
  const led = ledNamed(board, name);
  if (led) return led;
  const names = board.all(Led).map((known) => known.name);
  const advice = didYouMean(name, names) || (names.length > 0 ? `; the LEDs are ${names.join(', ')}` : '');
  throw new InputError(`there is no ${kinds} ${quote(name)}${advice}`);
}

function countEdges(target: string, { machine, board }: Product): { edges: number } {
  const width = parsePin(target)?.width;
  if (width === undefined) return requireLed(board, target, 'LED or pin');
  if (width > 1) throw new InputError(`edges are counted on one pin, such as ${target}0, not on a whole port`);
  const counter = { edges: 0 };
  machine.pins.watch([target], () => counter.edges++);
  return counter;
}

/** Every press that a phrase follows must meet the bound, and the one furthest from it is named. */
function judgeResponse({ board, transcript }: Product, wanted: number, holds: Holds): string | undefined {
  const phrases = transcript.entries.filter(({ label }) => label !== null);
  const presses = board.keyEvents.filter(({ pressed }) => pressed);
  let next = 0;
  const pairs = presses.flatMap(({ key, time }) => {
    const pressedAt = time / TICKS_PER_SECOND;
    while (next < phrases.length && phrases[next].start < pressedAt) next++;
    return next < phrases.length ? { key, pressedAt, ...phrases[next], delay: phrases[next].start - pressedAt } : [];
  });
  if (pairs.length === 0)
    return `unknown: ${presses.length === 0 ? 'no key was pressed' : 'no phrase began after a press'}`;
  // Like other times, it is equal or unequal to the millisecond.
  const isEquality = holds(0, 1) === holds(1, 0);
  const round = (seconds: number): number => (isEquality ? Math.round(1000 * seconds) : seconds);
  const [worst] = pairs
    .filter(({ delay }) => !holds(round(delay), round(wanted)))
    .sort((a, b) => Math.abs(b.delay - wanted) - Math.abs(a.delay - wanted));
  if (!worst) return undefined;
  const { delay, key, pressedAt, label } = worst;
  return `${Number((1000 * delay).toFixed(3))} ms, from the press of ${key} at ${formatSeconds(pressedAt)} to ${label}`;
}

const SLEEP_REASONS = {
  none: 'the CPU is running',
  light: 'IDLE left the PLL running',
  mid: 'IDLE stopped the PLL, but the reference oscillator runs',
  deep: 'all clocks have stopped',
};

export function bindBoardSubject({ aspect, target, amount }: BoardSubject, holds: Holds, product: Product): Judge {
  const { machine, board } = product;
  switch (aspect) {
    case 'led': {
      const led = requireLed(board, target);
      return () =>
        holds(Number(led.isLit), amount) ? undefined : led.isLit ? '1 (the LED is lit)' : '0 (the LED is dark)';
    }
    case 'edges': {
      const counter = countEdges(target, product);
      return () => (holds(counter.edges, amount) ? undefined : String(counter.edges));
    }
    case 'response':
      return () => judgeResponse(product, amount, holds);
    case 'sleep':
      return () => {
        const depth = machine.sleepDepth;
        return holds(SLEEP_DEPTHS.indexOf(depth), amount) ? undefined : `${depth} (${SLEEP_REASONS[depth]})`;
      };
  }
}
