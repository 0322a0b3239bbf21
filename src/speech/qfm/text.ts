import { InputError } from '../../support/errors.ts';
import { Problems } from '../../support/problems.ts';
import { describePhrase } from '../phrase/describe.ts';
import { type Phrase, type SpeechFile, unnamedLabel } from './phrase.ts';

const WORDS_PER_LINE = 12;
const MAX_PROBLEMS = 20;
const MAX_PHRASES = 1_000_000;

const WORD_DIRECTIVES = new Set(['data', 'dw']);
const BYTE_DIRECTIVES = new Set(['byte', 'db']);
/** These mean something to the assembler, and nothing to the data. */
const IGNORED_DIRECTIVES = new Set(['global', 'def', 'rorg', 'list', 'unlist']);

const NAME = /\s*([A-Za-z_][\w$]*)(:|(?=\s)|$)/y;
const NUMBER = /^([-+]?)(?:0x([\da-f]+)|(\d[\da-f]*)h|0b([01]+)|(\d+))$/i;

/** Assembler text: a label for each phrase, then its words. */
export function formatQfm(phrases: readonly Phrase[]): string {
  return [...qfmPieces(phrases)].join('');
}

/** The same text a line at a time, for speech too long to hold twice. */
export function* qfmPieces(phrases: readonly Phrase[]): Generator<string> {
  yield '; Speech for the MSP50C6xx talk library, made by harness encode.\n';
  for (const { label, words, note } of phrases) {
    const about = describePhrase(words);
    yield about ? `\n; ${about.coder}, ${about.sampleRate} Hz, ${about.seconds.toFixed(3)} s\n` : '\n';
    if (note !== undefined) yield `; ${note}\n`;
    yield `${label}\n`;
    for (let start = 0; start < words.length; start += WORDS_PER_LINE) {
      yield `        DATA ${Array.from(words.subarray(start, start + WORDS_PER_LINE), formatWord).join(', ')}\n`;
    }
  }
}

function formatWord(word: number): string {
  return `0x${word.toString(16).toUpperCase().padStart(4, '0')}`;
}

/** Reads any text of labels and data. Lines must end in `\n`. */
export function parseQfm(text: string, file: string): SpeechFile {
  const parser = new QfmParser(file, text.length);
  for (let start = 0, line = 1; start < text.length && !parser.hasGivenUp; line++) {
    const lineEnd = text.indexOf('\n', start);
    const end = lineEnd < 0 ? text.length : lineEnd;
    parser.readLine(text.slice(start, end), line);
    start = end + 1;
  }
  return parser.finish();
}

function isDirective(name: string): boolean {
  const keyword = name.toLowerCase();
  return WORD_DIRECTIVES.has(keyword) || BYTE_DIRECTIVES.has(keyword) || IGNORED_DIRECTIVES.has(keyword);
}

function parseNumber(text: string): number {
  const match = NUMBER.exec(text);
  if (match === null) return Number.NaN;
  const [, sign, hex, suffixedHex, binary, decimal] = match;
  const magnitude = decimal ? Number(decimal) : Number(binary ? `0b${binary}` : `0x${hex ?? suffixedHex}`);
  return sign === '-' ? -magnitude : magnitude;
}

class QfmParser {
  private readonly file: string;
  private readonly words: Uint16Array;
  private count = 0;
  private readonly labels = new Map<string, { offset: number; line: number }>();
  private readonly problems = new Problems();
  private line = 0;
  private excerpt = '';

  constructor(file: string, characters: number) {
    this.file = file;
    // Every value takes a digit and a separator.
    this.words = new Uint16Array(Math.ceil(characters / 2));
  }

  get hasGivenUp(): boolean {
    return this.problems.count >= MAX_PROBLEMS || this.labels.size > MAX_PHRASES;
  }

  /** line: [label[:]] [directive value, ...] [; comment] */
  readLine(text: string, line: number): void {
    [this.line, this.excerpt] = [line, text];
    const code = text.split(';', 1)[0].trimEnd();
    for (let position = 0; position < code.length; position = NAME.lastIndex) {
      NAME.lastIndex = position;
      const match = NAME.exec(code);
      const column = position + code.slice(position).search(/\S/);
      if (match !== null && match[2] !== ':' && isDirective(match[1])) {
        this.readValues(match[1].toLowerCase(), code, NAME.lastIndex);
        return;
      }
      const isLabel = match !== null && position === 0 && (column === 0 || match[2] === ':');
      if (!isLabel) {
        this.report('expected a label in the first column or DATA; a speech file holds nothing else', column);
        return;
      }
      this.addLabel(match[1], column);
    }
  }

  finish(): SpeechFile {
    const { file, problems } = this;
    problems.throwIfAny();
    if (this.count === 0) throw new InputError({ file, message: 'it holds no speech data: there is no DATA line' });
    const words = this.words.slice(0, this.count);
    const starts: { label: string; offset: number; line?: number }[] = [...this.labels].map(([label, place]) => ({
      label,
      ...place,
    }));
    if (starts[0]?.offset !== 0) starts.unshift({ label: unnamedLabel(0), offset: 0 });
    const ends = [...new Set([...starts.map(({ offset }) => offset), words.length])];
    const endOf = new Map(ends.map((offset, index) => [offset, ends[index + 1]]));
    // A label after the last word marks the end; it names no phrase.
    const phrases = starts
      .filter(({ offset }) => offset < words.length)
      .map((start) => ({ ...start, words: words.subarray(start.offset, endOf.get(start.offset)) }));
    return { file, words, phrases };
  }

  private addLabel(label: string, column: number): void {
    const earlier = this.labels.get(label);
    if (earlier) this.report(`the label "${label}" is already used on line ${earlier.line}; rename one`, column);
    else this.labels.set(label, { offset: this.count, line: this.line });
    if (this.labels.size > MAX_PHRASES) this.report(`the limit for one file is ${MAX_PHRASES} labels`, column);
  }

  /** Bytes go two to a word, the first in the high half, and each line starts a new word. */
  private readValues(directive: string, code: string, start: number): void {
    if (IGNORED_DIRECTIVES.has(directive)) return;
    const bits = BYTE_DIRECTIVES.has(directive) ? 8 : 16;
    for (let index = 0, position = start; position <= code.length; index++) {
      const comma = code.indexOf(',', position);
      const item = code.slice(position, comma < 0 ? code.length : comma);
      const value = parseNumber(item.trim());
      if (!(value >= -(1 << (bits - 1)) && value < 1 << bits)) {
        const message = Number.isNaN(value)
          ? 'expected a number, such as 0x1F2A'
          : `the value needs more than ${bits} bits`;
        this.report(message, position + item.length - item.trimStart().length);
        return;
      }
      if (bits === 16) this.words[this.count++] = value;
      else if (index % 2 === 0) this.words[this.count++] = value << 8;
      else this.words[this.count - 1] |= value & 0xff;
      position += item.length + 1;
    }
  }

  private report(message: string, offset: number): void {
    this.problems.add({ file: this.file, line: this.line, column: offset + 1, excerpt: this.excerpt, message });
  }
}
