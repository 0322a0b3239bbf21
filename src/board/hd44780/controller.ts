/** The memory and instructions of an HD44780 character display controller, apart from its bus. */
import { hex } from '../../isa/memory-map.ts';

export const BLANK = 0x20;
const TEXT_BYTES = 80;
const SECOND_LINE = 0x40;
const PATTERN_BYTES = 64;

/** How long the controller stays busy, in microseconds, at its nominal 270 kHz. */
const QUICK = 37;
const SLOW = 1520;

function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}

/** Starts as its own power-on reset leaves it: blank, off, with one line and an 8-bit bus. */
export class Hd44780Controller {
  usesEightBits = true;
  /** The two forms of the cursor. */
  underlines = false;
  blinks = false;
  readonly patterns = new Uint8Array(PATTERN_BYTES);
  private readonly text = new Uint8Array(TEXT_BYTES).fill(BLANK);
  private memory = this.text;
  /** An index into `memory`. In `text`, the second line follows straight on the first. */
  private cursor = 0;
  private step = 1;
  private shiftsOnWrite = false;
  /** How far the window onto the text has moved to the right. */
  private shift = 0;
  private isOn = false;
  private lineCount = 1;

  /** The address counter, as a status read gives it. */
  get address(): number {
    const onSecondLine = this.memory === this.text && this.cursor >= this.lineLength;
    return onSecondLine ? SECOND_LINE + this.cursor - this.lineLength : this.cursor;
  }

  /** What the glass shows at a position of a line. */
  shownAt(line: number, position: number): { code: number; hasCursor: boolean } {
    if (!this.isOn || line >= this.lineCount) return { code: BLANK, hasCursor: false };
    const index = line * this.lineLength + modulo(this.shift + position, this.lineLength);
    return { code: this.text[index], hasCursor: this.memory === this.text && index === this.cursor };
  }

  /** What is wrong, if the instruction sets an address that the text lacks. */
  checkAddress(instruction: number): string | undefined {
    const address = instruction - 0x80;
    const position = this.lineCount === 2 ? address % SECOND_LINE : address;
    if (address < 0 || position < this.lineLength) return undefined;
    const lines =
      this.lineCount === 2 ? 'two lines they are 0x00 to 0x27 and 0x40 to 0x67' : 'one line they are 0x00 to 0x4F';
    return `the display has no address ${hex(address, 2)}; with ${lines}`;
  }

  /** Gives the microseconds that the instruction takes. Its highest set bit tells which it is. */
  execute(instruction: number): number {
    const has = (bit: number): boolean => (instruction & bit) !== 0;
    if (has(0x80)) {
      const address = instruction & 0x7f;
      const onSecondLine = this.lineCount === 2 && address >= SECOND_LINE;
      this.point(this.text, onSecondLine ? this.lineLength + address - SECOND_LINE : address);
    } else if (has(0x40)) {
      this.point(this.patterns, instruction & 0x3f);
    } else if (has(0x20)) {
      this.usesEightBits = has(0x10);
      this.lineCount = has(0x08) ? 2 : 1;
    } else if (has(0x10)) {
      const rightward = has(0x04) ? 1 : -1;
      if (has(0x08)) this.shift -= rightward;
      else this.point(this.memory, this.cursor + rightward);
    } else if (has(0x08)) {
      this.isOn = has(0x04);
      this.underlines = has(0x02);
      this.blinks = has(0x01);
    } else if (has(0x04)) {
      this.step = has(0x02) ? 1 : -1;
      this.shiftsOnWrite = has(0x01);
    } else if (instruction !== 0) {
      this.goHome(!has(0x02));
      return SLOW;
    }
    return QUICK;
  }

  /** Gives the microseconds that it takes. */
  write(byte: number): number {
    this.memory[this.cursor] = byte;
    if (this.shiftsOnWrite && this.memory === this.text) this.shift += this.step;
    return this.advance();
  }

  peek(): number {
    return this.memory[this.cursor];
  }

  /** Moves on after a byte has been read or written, and gives the microseconds that this takes. */
  advance(): number {
    this.point(this.memory, this.cursor + this.step);
    return QUICK;
  }

  private get lineLength(): number {
    return TEXT_BYTES / this.lineCount;
  }

  private point(memory: Uint8Array<ArrayBuffer>, cursor: number): void {
    this.memory = memory;
    this.cursor = modulo(cursor, memory.length);
  }

  private goHome(clears: boolean): void {
    this.point(this.text, 0);
    this.shift = 0;
    if (!clears) return;
    this.text.fill(BLANK);
    this.step = 1;
  }
}
