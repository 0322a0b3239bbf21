/** The registers and STAT bits by name. */
import * as Cell from './cells.ts';

export interface Register {
  readonly cell: number;
  /** The largest value it holds. */
  readonly mask: number;
}

function numbered(prefix: string, count: number, first: number, mask: number): [string, Register][] {
  return Array.from({ length: count }, (_, index) => [`${prefix}${index}`, { cell: first + index, mask }]);
}

const { XM, UM, OM, FM, IM, XZF, XSF, RCF, RZF, OF, SF, ZF, CF, TF1, TF2, TAG } = Cell;

/** The cell of each STAT bit. */
export const STATUS_BITS = { XM, UM, OM, FM, IM, XZF, XSF, RCF, RZF, OF, SF, ZF, CF, TF1, TF2, TAG } as const;

/** The cells of the STAT bits that fit a RAM word; TAG goes into the word's tag. */
export const STATUS_WORD_CELLS: readonly number[] = Object.values(STATUS_BITS).filter((cell) => cell !== TAG);

/** Everything that has a cell of its own, which STAT as a whole has not. */
export const REGISTERS: ReadonlyMap<string, Register> = new Map([
  ...numbered('AC', 32, Cell.AC, 0xffff),
  ...numbered('AP', 4, Cell.AP, 0x1f),
  ...numbered('R', 8, Cell.R, 0xffff),
  ['MR', { cell: Cell.MR, mask: 0xffff }],
  ['PH', { cell: Cell.PH, mask: 0xffff }],
  ['SV', { cell: Cell.SV, mask: 0xf }],
  ['DP', { cell: Cell.DP, mask: 0xffff }],
  ['STR', { cell: Cell.STR, mask: 0xff }],
  ['TOS', { cell: Cell.TOS, mask: 0xffff }],
  ['PC', { cell: Cell.PC, mask: 0xffff }],
  ...Object.entries(STATUS_BITS).map(([name, cell]): [string, Register] => [name, { cell, mask: 1 }]),
]);

export const REGISTER_NAMES: readonly string[] = [...REGISTERS.keys(), 'STAT'];

export function registerNamed(name: string): Register {
  return REGISTERS.get(name) as Register;
}
