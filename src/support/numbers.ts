/** Numbers as people and spreadsheets write them: `0x1F`, `8000.0`, `8,000`, `1,5`, `8.00E+03`, `8 kHz`. */
import { InputError } from './errors.ts';
import { quote } from './problems.ts';

/** No number of ours is longer, and the patterns below never see more. */
const MAX_LENGTH = 48;
const QUANTITY = /^([+-]?[\d.,][\d.,'’_\s]*(?:e[+-]?\d+)?)\s*([\p{L}%]*)$/iu;
const GROUPED = /^[+-]?[1-9]\d{0,2}([.,])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;

export interface Quantity {
  digits: string;
  /** In lower case; empty if there is none. */
  unit: string;
}

/** Splits `1,5 ms` into its digits and its unit. */
export function splitQuantity(text: string): Quantity | undefined {
  const parts = text.length <= MAX_LENGTH ? QUANTITY.exec(text.trim().replace('−', '-')) : null;
  if (!parts) return undefined;
  const digits = parts[1].trim().replace(/[\s'’_](?=\d{3}(?!\d))/g, '');
  return { digits, unit: parts[2].toLowerCase() };
}

/** Reads digits that count whole things, where `8,000` and `8.000` can only be thousands. NaN if it is no number. */
export function wholeValue(digits: string): number {
  const separator = GROUPED.exec(digits)?.[1];
  return Number((separator ? digits.replaceAll(separator, '') : digits).replace(',', '.'));
}

/** Reads digits that may have a fraction. `1,500` is refused: countries differ on what it means. */
export function fractionalValue(digits: string): number {
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(digits)) {
    const readings = `${digits.replace(',', '')} or ${Number(digits.replace(',', '.'))}`;
    throw new InputError(`${quote(digits)} could be ${readings}; write the one you mean`);
  }
  return /^[+-]?\d*\.\d*$/.test(digits) ? Number(digits) : wholeValue(digits);
}

/** A whole number in decimal, hexadecimal (`0x1F`, `1Fh`) or binary (`0b101`), or nothing if `text` is not one. */
export function readInteger(text: string): number | undefined {
  const [, sign, magnitude] = /^([+−-]?)(.*)$/s.exec(text.trim()) as RegExpExecArray;
  const spelled = magnitude.replace(/^(\d[\da-f]*)h$/i, '0x$1');
  let value = Number.NaN;
  if (/^0[xb]/i.test(spelled)) {
    value = Number(spelled.replaceAll('_', ''));
  } else if (/^\d/.test(spelled)) {
    const quantity = splitQuantity(spelled);
    // `8.000` is 8 when a spreadsheet pads it and 8000 in Germany, so neither is assumed.
    if (quantity?.unit === '' && !/^[1-9]\d{0,2}\.\d{3}$/.test(quantity.digits)) value = wholeValue(quantity.digits);
  }
  if (!Number.isSafeInteger(value)) return undefined;
  return sign === '' || sign === '+' ? value : 0 - value;
}

export function parseInteger(text: string, least: number, most: number): number {
  const value = readInteger(text);
  if (value !== undefined && value >= least && value <= most) return value;
  throw new InputError(`${quote(text)} should be a whole number from ${least} to ${most}`);
}

/** A whole number that may carry one of `units`, as in `10 bits` or `2x`. */
export function parseCount(text: string, units: readonly string[], least: number, most: number): number {
  const quantity = splitQuantity(text.replace('×', 'x').replace(/(?<=\d)-(?=bit)/i, ''));
  return parseInteger(quantity && units.includes(quantity.unit) ? quantity.digits : text, least, most);
}

const MAX_HERTZ = 1_000_000;

export function parseFrequency(text: string): number {
  const { digits = '', unit = '' } = splitQuantity(text) ?? {};
  let hertz = Number.NaN;
  if (unit === '' || unit === 'hz') hertz = wholeValue(digits);
  if (unit === 'k' || unit === 'khz') hertz = Math.round(Number(digits.replace(',', '.')) * 1000);
  if (hertz >= 1 && hertz <= MAX_HERTZ) return hertz;
  throw new InputError(`${quote(text)} is not a sample rate; write it as 8000 or 8kHz`);
}

/** `1.25`, `1.25x` and `125%` are all 1.25. */
export function parseFactor(text: string): number {
  const { digits = '', unit = '' } = splitQuantity(text.replace('×', 'x')) ?? {};
  const factor = Number(digits.replace(',', '.')) / (unit === '%' ? 100 : 1);
  if (['', 'x', '%'].includes(unit) && factor > 0 && Number.isFinite(factor)) return factor;
  throw new InputError(`${quote(text)} is not a factor; write it as 1.25 or 125%`);
}

/** The number of percent in `60%`. */
export function parsePercentage(text: string): number {
  const { digits = '', unit = '' } = splitQuantity(text) ?? {};
  const percent = Number(digits.replace(',', '.'));
  if (unit === '%' && percent >= 0 && percent <= 100) return percent;
  throw new InputError(`${quote(text)} should be a percentage from 0% to 100%`);
}
