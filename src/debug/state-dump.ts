import * as Cell from '../chip/cells.ts';
import type { Frame, Machine } from '../chip/index.ts';
import { INTERRUPT_SOURCES } from '../chip/peripherals/interrupts.ts';
import { STATUS_BITS } from '../chip/registers.ts';
import { hex } from '../isa/memory-map.ts';
import { describeAddress, type Firmware } from '../toolchain/index.ts';
import { type PhraseNames, valueName } from './names.ts';

const MAX_FRAMES_SHOWN = 20;
const ACCUMULATORS_A_ROW = 8;

export function registerLines(machine: Machine, phrases?: PhraseNames): string[] {
  const { cells } = machine.state;
  const show = (name: string): string => `${name}=${valueName(machine.get(name), phrases)}`;
  const pointers = [0, 1, 2, 3].map((index) => {
    const at = cells[Cell.AP + index];
    const [value, offsetValue] = [cells[Cell.AC + at], cells[Cell.AC + (at ^ 16)]];
    // The talk library takes a page in A0~.
    const paged = index === 0 && phrases?.labelAt({ space: 'data-rom', address: offsetValue * 0x10000 + value });
    const pair = `A${index}=${valueName(value, phrases)} A${index}~=${valueName(offsetValue, phrases)}`;
    return paged ? `${pair} (${paged} in the data ROM)` : pair;
  });
  const accumulatorRows = [0, 8, 16, 24].map((first) => {
    const values = [...cells.subarray(Cell.AC + first, Cell.AC + first + ACCUMULATORS_A_ROW)];
    return `${`AC${first}:`.padEnd(5)} ${values.map((value) => hex(value)).join(' ')}`;
  });
  const flags = Object.keys(STATUS_BITS).filter((name) => machine.get(name) === 1);
  return [
    pointers.join(' '),
    ['R0', 'R1', 'R2', 'R3', 'R4', 'R5', 'R6', 'R7'].map(show).join(' '),
    [
      ...['MR', 'PH', 'DP', 'TOS'].map(show),
      ...['SV', 'STR', 'AP0', 'AP1', 'AP2', 'AP3'].map((name) => `${name}=${machine.get(name)}`),
    ].join(' '),
    `STAT: ${flags.join(' ') || 'all clear'}`,
    ...accumulatorRows,
  ];
}

/** Innermost first, starting at `pc`. */
export function callStackLines(firmware: Firmware, pc: number, frames: readonly Frame[]): string[] {
  const callers = frames.toReversed().map(({ from, level }) => {
    const how = level === undefined ? 'called from' : `INT${level} (${INTERRUPT_SOURCES[level]}) came at`;
    return `${how} ${describeAddress(firmware, from)}`;
  });
  const unshown = callers.length - MAX_FRAMES_SHOWN;
  if (unshown > 1) callers.splice(MAX_FRAMES_SHOWN / 2, unshown, `... ${unshown} more`);
  return [`at ${describeAddress(firmware, pc)}`, ...callers];
}
