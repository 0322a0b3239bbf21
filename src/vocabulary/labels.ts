import { isReservedName } from '../toolchain/index.ts';

/** Keywords of C--, and the names by which a program meets the linker and the talk library. */
const TAKEN_IN_PROGRAMS = new Set(
  [
    'auto break case char cmm_func const constant continue default do double else enum extern float for goto if int',
    'long register return short signed sizeof static struct switch typedef union unsigned void volatile while',
    'main init halt speech_data speak speak_more speak_next speak_finish set_volume set_speed set_pitch set_output',
  ].flatMap((line) => line.split(' ')),
);

/** Letters that Unicode does not split into a plain letter and an accent. */
const SPELLINGS: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ı: 'i',
};

const MAX_LABEL_LENGTH = 64;

function spell(letter: string): string {
  const lowerCase = letter.toLowerCase();
  const spelling = SPELLINGS[lowerCase];
  if (spelling === undefined) return `u${letter.codePointAt(0)?.toString(16)}`;
  return letter === lowerCase ? spelling : spelling.toUpperCase();
}

function plainLabel(name: string): string {
  const label = name
    .replace(/\.wav$/i, '')
    .normalize('NFKD')
    .replace(/[\p{M}'’]/gu, '')
    .replace(/[^\P{L}A-Za-z]/gu, spell)
    .replace(/[^A-Za-z0-9]+/g, '_')
    .slice(0, MAX_LABEL_LENGTH)
    .replace(/^_|_$/g, '');
  if (label === '') return 'phrase';
  return /^\d/.test(label) || isReservedName(label) || TAKEN_IN_PROGRAMS.has(label) ? `phrase_${label}` : label;
}

/** A label for each file name that assembly and C-- both accept. No two are alike, even in case. */
export function labelsFor(names: readonly string[]): string[] {
  const plain = names.map(plainLabel);
  const wanted = new Set(plain.map((label) => label.toLowerCase()));
  const lastNumber = new Map<string, number>();
  return plain.map((label) => {
    const key = label.toLowerCase();
    let number = (lastNumber.get(key) ?? 0) + 1;
    while (number > 1 && wanted.has(`${key}_${number}`)) number++;
    lastNumber.set(key, number);
    return number === 1 ? label : `${label}_${number}`;
  });
}
