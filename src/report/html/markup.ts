/** HTML that is safe by construction: whatever is put into an `html` template is text, unless it is itself `Html`. */

export type Content = Html | string | number | false | undefined | readonly Content[];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };
/** Control characters but tab and newline, lone surrogates, and the overrides that would reorder nearby text. */
const UNPRINTABLE = /[^\P{Cc}\t\n]|[\p{Cs}\p{Noncharacter_Code_Point}\u202a-\u202e\u2066-\u2069]/gu;
const PIECE_LENGTH = 1 << 20;

export class Html {
  private readonly parts: readonly (Html | string)[];

  /** The strings among `parts` are markup that we wrote, and are not escaped. */
  constructor(parts: readonly (Html | string)[]) {
    this.parts = parts;
  }

  private *strings(): Generator<string> {
    for (const part of this.parts) {
      if (part instanceof Html) yield* part.strings();
      else yield part;
    }
  }

  /** As UTF-8 in pieces, since a page full of sound can outgrow a string. */
  *pieces(): Generator<Uint8Array> {
    let pending = '';
    for (const string of this.strings()) {
      pending += string;
      if (pending.length < PIECE_LENGTH) continue;
      yield Buffer.from(pending);
      pending = '';
    }
    yield Buffer.from(pending);
  }

  get length(): number {
    return this.parts.reduce((sum, part) => sum + part.length, 0);
  }
}

function toPart(content: Content): Html | string {
  if (content instanceof Html) return content;
  if (content === false || content === undefined) return '';
  if (typeof content === 'object') return new Html(content.map(toPart));
  return String(content)
    .replace(UNPRINTABLE, '\uFFFD')
    .replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

export function html(template: TemplateStringsArray, ...contents: Content[]): Html {
  return new Html(template.flatMap((markup, index) => [markup.replace(/\n\s*/g, '\n'), toPart(contents[index])]));
}

/** JSON that the escaping of text leaves whole. */
export function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function dataUrl(type: 'audio/wav' | 'audio/flac' | 'image/png', bytes: Uint8Array): Html {
  return new Html([`data:${type};base64,`, Buffer.from(bytes).toString('base64')]);
}
