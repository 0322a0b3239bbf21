import { shortDigest } from '../support/digest.ts';
import { InputError } from '../support/errors.ts';
import { quote } from '../support/problems.ts';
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
const TAG_DIGITS = 4;

/** Accents go, and a Latin letter that has no plain form is spelt. Other scripts stay. */
export function withPlainLetters(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\P{L}A-Za-z]/gu, (letter) => {
      const spelling = SPELLINGS[letter.toLowerCase()] ?? letter;
      return letter === letter.toLowerCase() ? spelling : spelling.toUpperCase();
    });
}

function isTaken(label: string): boolean {
  return isReservedName(label) || TAKEN_IN_PROGRAMS.has(label);
}

/** A label for any name, which assembly and C-- both accept. */
export function labelOf(name: string): string {
  const label = withPlainLetters(name)
    .replace(/['’]/g, '')
    .replace(/[^\P{L}A-Za-z]/gu, (letter) => `u${letter.codePointAt(0)?.toString(16)}`)
    .replace(/[^A-Za-z0-9]+/g, '_')
    .slice(0, MAX_LABEL_LENGTH)
    .replace(/^_|_$/g, '');
  if (label === '') return 'phrase';
  return /^\d/.test(label) || isTaken(label) ? `phrase_${label}` : label;
}

/** A label that the user wrote is used as it stands, or refused. */
export function parseLabel(text: string): string {
  const advice = `write ${quote(labelOf(text))}`;
  if (!/^[A-Za-z_]\w*$/.test(text)) {
    throw new InputError(`${quote(text)} should be letters, digits and _, and not start with a digit; ${advice}`);
  }
  if (isTaken(text)) throw new InputError(`${quote(text)} means something else in assembly or C--; ${advice}`);
  return text;
}

/** A recording that wants a label. */
export interface Claim {
  name: string;
  /** Tells it from another of the same name. */
  path: string;
  /** The label that the earlier output gave it. */
  earlier?: string;
  /** Of a kind that goes first, as a WAV does before its MP3 copy. */
  isPreferred?: boolean;
}

function tagged(label: string, identity: string): string {
  return `${label}_${shortDigest(identity.normalize(), TAG_DIGITS)}`;
}

/**
 * No two labels are alike, even in case. Where names give the same label, order must not decide who gets it, or a new
 * file could take it over: it stays with its earlier holder, and the others get a tag made from their own names.
 */
export function labelsFor(claims: readonly Claim[]): string[] {
  const rivalsOf = new Map<string, Claim[]>();
  const plain = claims.map(({ name }) => labelOf(name));
  for (const [index, claim] of claims.entries()) {
    const key = plain[index].toLowerCase();
    if (!rivalsOf.has(key)) rivalsOf.set(key, []);
    rivalsOf.get(key)?.push(claim);
  }
  return numberRepeats(
    claims.map((claim, index) => {
      const label = plain[index];
      const rivals = rivalsOf.get(label.toLowerCase())?.filter(({ path }) => path !== claim.path) ?? [];
      const tags = [tagged(label, claim.name), tagged(label, claim.path)];
      if (claim.earlier !== undefined && [label, ...tags].includes(claim.earlier)) return claim.earlier;
      const outranks = (rival: Claim): boolean =>
        claim.isPreferred === true && !rival.isPreferred && rival.earlier?.toLowerCase() !== label.toLowerCase();
      if (rivals.every(outranks)) return label;
      return tags[rivals.some(({ name }) => name === claim.name) ? 1 : 0];
    }),
  );
}

/** A label that comes again gets `_2`, `_3` and so on, but never the name of another. */
export function numberRepeats(labels: readonly string[]): string[] {
  const wanted = new Set(labels.map((label) => label.toLowerCase()));
  const lastNumber = new Map<string, number>();
  return labels.map((label) => {
    const key = label.toLowerCase();
    let number = (lastNumber.get(key) ?? 0) + 1;
    while (number > 1 && wanted.has(`${key}_${number}`)) number++;
    lastNumber.set(key, number);
    return number === 1 ? label : `${label}_${number}`;
  });
}
