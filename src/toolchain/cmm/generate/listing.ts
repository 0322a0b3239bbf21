import { basename } from 'node:path';
import type { Origin } from '../../assembler/source.ts';
import type { Position } from '../diagnostics.ts';
import type { Line } from './code.ts';

const INDENT = ' '.repeat(8);
const NOTE_COLUMN = 40;
const LONGEST_COMMENT = 110;
const ITEMS_PER_LINE = 8;

function tidy(comment: string): string {
  const text = comment.length > LONGEST_COMMENT ? `${comment.slice(0, LONGEST_COMMENT)}...` : comment;
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, ' ').trimEnd();
}

/** Assembly text under construction, with the C-- line that each of its lines came from. */
export class Listing {
  readonly lines: string[] = [];
  readonly origins: (Origin | undefined)[] = [];
  private quoted?: Position;

  constructor(readonly mainFile: string) {}

  add(text: string, at?: Position): void {
    this.lines.push(text);
    const written = at && { excerpt: at.source.lines[at.line - 1], column: at.column };
    this.origins.push(at && { file: at.source.path, line: at.line, written });
  }

  /** A line from under `#asm`, in which the assembler can point at the very column. */
  verbatim(text: string, { source, line }: Position): void {
    this.lines.push(text);
    this.origins.push({ file: source.path, line });
  }

  comment(text: string): void {
    this.add(`; ${tidy(text)}`);
  }

  heading(text: string): void {
    this.add('');
    this.comment(`---- ${text}`);
  }

  statement(text: string, at?: Position, note?: string): void {
    this.add(note ? `${(INDENT + text).padEnd(NOTE_COLUMN - 1)} ; ${tidy(note)}` : INDENT + text, at);
  }

  data(items: readonly string[], at?: Position): void {
    for (let start = 0; start < items.length; start += ITEMS_PER_LINE) {
      this.statement(`data ${items.slice(start, start + ITEMS_PER_LINE).join(', ')}`, at);
    }
  }

  /** Shows a line of source, unless it was the last to be shown. */
  quote(at: Position): void {
    const { source, line } = at;
    if (this.quoted?.source === source && this.quoted.line === line) return;
    this.quoted = at;
    const place = source.path === this.mainFile ? line : `${basename(source.path)}:${line}`;
    this.comment(`${place}: ${source.lines[line - 1].slice(0, 2 * LONGEST_COMMENT).trim()}`);
  }

  code(line: Line): void {
    const { at } = line;
    if (line.kind !== 'label' && line.kind !== 'assembly') this.quote(at);
    switch (line.kind) {
      case 'label':
        this.add(line.label, at);
        break;
      case 'assembly':
        this.verbatim(line.text, at);
        break;
      case 'instruction': {
        const { mnemonic, operands } = line;
        const text = `${mnemonic} ${operands.map((operand) => operand.text).join(', ')}`.trimEnd();
        this.statement(text, at, operands.find(({ note }) => note)?.note);
        break;
      }
      case 'jump':
        this.statement(`j${line.conditional ?? 'mp'} ${line.label}`, at);
        break;
      case 'call':
        this.statement(`call ${line.label}`, at);
        break;
      case 'control':
        for (const statement of line.statements) this.statement(statement, at);
        break;
      case 'exit':
        // A RET stalls the chip if it follows a call or another RET, even one in the caller. IRET never does.
        this.statement(line.how === 'halt' ? 'jmp __halt' : 'iret', at);
        break;
      case 'dispatch':
        this.statement('jmp *a0', at);
        this.add(line.label, at);
        this.data(line.targets, at);
    }
  }
}
