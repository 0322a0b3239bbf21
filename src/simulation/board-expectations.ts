/** Expectations on a product as its user meets it: `busy=1`, `edges:busy>=4`, `response<=50ms` and `sleep=deep`. */
import type { Board } from '../board/board.ts';
import { Led } from '../board/led.ts';
import { type Machine, parsePin, SLEEP_DEPTHS } from '../chip/index.ts';
import { InputError } from '../support/errors.ts';
import { parseInteger } from '../support/numbers.ts';
import { quote } from '../support/problems.ts';
import { didYouMean } from '../support/suggest.ts';
import type { Firmware } from '../toolchain/firmware.ts';
import type { Place } from '../toolchain/places.ts';

export interface BoardSubject {
  kind: 'board';
  aspect: 'led' | 'edges' | 'sleep';
  /** The LED or pin. */
  target: string;
  /** A level, a count, seconds, or an index into `SLEEP_DEPTHS`. */
  amount: number;
}

interface Product {
  machine: Machine;
  firmware: Firmware;
  board: Board;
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

/** An LED's bare name is not among these: only the board knows it, and `asBoardSubject` finds it. */
export function parseBoardSubject(name: string, wanted: string): BoardSubject | undefined {
  if (/^sleep$/i.test(name)) return { kind: 'board', aspect: 'sleep', target: name, amount: parseDepth(wanted) };
  const [, prefix, target] = /^(edges|led)\s*:\s*(\D.*)$/is.exec(name) ?? [];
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
  if (!ledNamed(board, text)) return undefined;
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
    case 'sleep':
      return () => {
        const depth = machine.sleepDepth;
        return holds(SLEEP_DEPTHS.indexOf(depth), amount) ? undefined : `${depth} (${SLEEP_REASONS[depth]})`;
      };
  }
}
