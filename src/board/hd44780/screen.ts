/** What the glass of a display shows. */
import { BLANK, type Hd44780Controller } from './controller.ts';
import type { Wiring } from './wiring.ts';

export interface Screen {
  /** The code of each character, row by row. All are blanks while the display is off. */
  codes: number[][];
  /** The dots of the eight characters that firmware may draw: eight bytes each, top first, with bit 4 on the left. */
  patterns: number[];
  /** Absent while the cursor is off or out of sight. */
  cursor?: { row: number; column: number; underlines: boolean; blinks: boolean };
}

/** Where the Japanese character set (ROM code A00) departs from ASCII. 0xDF serves as a degree sign. */
const SPECIAL_CHARACTERS: Record<number, string> = { 92: '¥', 126: '→', 127: '←', 223: '°', 255: '█' };

/** The eight characters that a program may draw itself are shown as ₀ to ₇, and the rest of the set as □. */
export function characterFor(code: number): string {
  if (code < 0x10) return String.fromCharCode('₀'.charCodeAt(0) + (code & 7));
  return SPECIAL_CHARACTERS[code] ?? (code >= BLANK && code < 0x80 ? String.fromCharCode(code) : '□');
}

export function screenOf(controller: Hd44780Controller, { rows, columns, isSplit }: Wiring): Screen {
  const { underlines, blinks } = controller;
  const screen: Screen = { codes: [], patterns: [...controller.patterns] };
  const half = columns / 2;
  for (let row = 0; row < rows; row++) {
    screen.codes[row] = Array.from({ length: columns }, (_, column) => {
      // On four rows, the third and fourth continue the first and second.
      const { code, hasCursor } = isSplit
        ? controller.shownAt(Math.floor(column / half), column % half)
        : controller.shownAt(row % 2, (row >> 1) * columns + column);
      if (hasCursor && (underlines || blinks)) screen.cursor = { row, column, underlines, blinks };
      return code;
    });
  }
  return screen;
}
