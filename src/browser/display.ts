/** Draws a character display dot by dot. */
import { BLANK } from '../board/hd44780/controller.ts';
import { characterFor, type Screen } from '../board/hd44780/screen.ts';
import { DOTS_ACROSS, dotsOf } from './font.ts';

const DOTS_DOWN = 8;
const DOT_PIXELS = 8;
const ALL_DOTS = 0x1f;
const BLINK_MS = 410;
const [INK, FAINT] = ['#1c2a0c', '#1c2a0c14'];

function rowsOf(code: number, { patterns }: Screen): number[] {
  return code < 0x10
    ? patterns.slice(DOTS_DOWN * (code & 7), DOTS_DOWN * ((code & 7) + 1))
    : [...dotsOf(characterFor(code)), 0];
}

export class DisplayView {
  private drawn = '';
  private screen?: Screen;

  constructor(private readonly canvas: HTMLCanvasElement) {}

  /** `milliseconds` is the run time, by which the cursor blinks. */
  show(screen: Screen, milliseconds: number): void {
    const { codes, cursor } = screen;
    const isBlock = Boolean(cursor?.blinks) && Math.floor(milliseconds / BLINK_MS) % 2 === 1;
    const content = JSON.stringify([screen, isBlock]);
    if (content === this.drawn) return;
    this.drawn = content;
    this.screen = screen;

    const { canvas } = this;
    canvas.width = DOT_PIXELS * ((DOTS_ACROSS + 1) * codes[0].length - 1);
    canvas.height = DOT_PIXELS * ((DOTS_DOWN + 1) * codes.length - 1);
    const text = codes.map((line) => line.map(characterFor).join('').trimEnd());
    canvas.ariaLabel = `Display: ${text.join(' | ')}`;
    for (const [row, line] of codes.entries()) {
      for (const [column, code] of line.entries()) {
        const dots = rowsOf(code, screen);
        const hasCursor = cursor?.row === row && cursor.column === column;
        if (hasCursor) dots.fill(ALL_DOTS, isBlock ? 0 : DOTS_DOWN - Number(cursor.underlines));
        this.drawCharacter(dots, (DOTS_ACROSS + 1) * column, (DOTS_DOWN + 1) * row);
      }
    }
  }

  blank(): void {
    if (this.screen) this.show({ codes: this.screen.codes.map((line) => line.map(() => BLANK)), patterns: [] }, 0);
  }

  private drawCharacter(dots: readonly number[], left: number, top: number): void {
    const pen = this.canvas.getContext('2d') as CanvasRenderingContext2D;
    for (const [y, bits] of dots.entries()) {
      for (let x = 0; x < DOTS_ACROSS; x++) {
        pen.fillStyle = (bits >> (DOTS_ACROSS - 1 - x)) & 1 ? INK : FAINT;
        pen.fillRect(DOT_PIXELS * (left + x), DOT_PIXELS * (top + y), DOT_PIXELS - 1, DOT_PIXELS - 1);
      }
    }
  }
}
