import { Button } from './button.ts';
import { C604Host } from './c604-host.ts';
import { Hd44780 } from './hd44780/hd44780.ts';
import { Keypad } from './keypad.ts';
import { Led } from './led.ts';
import type { BoardFileKind, PartKind } from './part.ts';

/** By the word that starts the part's line in a board file. */
export const BOARD_FILE_KINDS = {
  keypad: Keypad,
  button: Button,
  led: Led,
  hd44780: Hd44780,
};

export type KindName = keyof typeof BOARD_FILE_KINDS;

/** One part of a board, as plain data. A part from the `display` column has no `line`. */
export type PartDescription = {
  [Name in KindName]: { kind: Name; line?: number } & ReturnType<(typeof BOARD_FILE_KINDS)[Name]['parse']>;
}[KindName];

/** The caller vouches that the wiring it passes is what this kind's `parse` gave. */
export function kindNamed(name: KindName): BoardFileKind<object> {
  return BOARD_FILE_KINDS[name] as unknown as BoardFileKind<object>;
}

/** The host is attached by a stimulus file, which also tells it what to do. */
const KINDS: readonly PartKind<never>[] = [...Object.values(BOARD_FILE_KINDS), C604Host];

/** The kind of part that an expectation on `name` reads, if there is one. */
export function kindReadBy(name: string): PartKind<never> | undefined {
  return KINDS.find(({ readout }) => readout?.names.test(name));
}
