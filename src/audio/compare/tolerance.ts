import { InputError } from '../../support/errors.ts';
import { splitQuantity } from '../../support/numbers.ts';
import { didYouMean } from '../../support/suggest.ts';

export type Stretch = { samples: number } | { seconds: number };

/** The differences that a case accepts. What is not named must be exact. */
export interface Tolerance {
  /** As the user wrote it. */
  text: string;
  /** The least signal-to-noise ratio over the whole sound, in dB. */
  snr?: number;
  /** The most by which any sample may be off, in units of the 16-bit WAV. */
  peak?: number;
  /** The most by which the sound may be louder or softer, in dB. */
  gain?: number;
  shift?: Stretch;
  length?: Stretch;
  /** The most by which each silence between phrases may differ, in seconds. Only a run has phrases to apply it to. */
  pause?: number;
}

type Bound = Exclude<keyof Tolerance, 'text'>;

const BOUNDS: Record<Bound, { relation: string; units: string[]; example: string }> = {
  snr: { relation: '>=', units: ['', 'db'], example: 'snr>=40dB' },
  peak: { relation: '<=', units: [''], example: 'peak<=64' },
  gain: { relation: '<=', units: ['', 'db'], example: 'gain<=0.5dB' },
  shift: { relation: '<=', units: ['', 'sample', 'samples', 'ms', 's'], example: 'shift<=2ms' },
  length: { relation: '<=', units: ['', 'sample', 'samples', 'ms', 's'], example: 'length<=80' },
  pause: { relation: '<=', units: ['ms', 's'], example: 'pause<=50ms' },
};

const MAX_TEXT_LENGTH = 200;
/** A comma parts two bounds, unless it is a decimal comma. */
const SEPARATOR = /;|,(?!\d)|\band\b|\s(?=[a-z]+\s*[<>=])/;

function isBound(name: string): name is Bound {
  return Object.hasOwn(BOUNDS, name);
}

/** Reads bounds such as `snr>=40dB; shift<=2ms`. Nothing, for an empty text, means bit-exact. */
export function parseTolerance(text: string): Tolerance | undefined {
  if (text.length > MAX_TEXT_LENGTH) throw new InputError(`a tolerance has at most ${MAX_TEXT_LENGTH} characters`);
  const plain = text.toLowerCase().replaceAll('≥', '>=').replaceAll('≤', '<=');
  const entries = plain.split(SEPARATOR).flatMap((entry) => entry.trim() || []);
  if (entries.length === 0) return undefined;

  const tolerance: Tolerance = { text: text.trim() };
  for (const entry of entries) {
    const name = /^[a-z]*/.exec(entry)?.[0] ?? '';
    if (!isBound(name)) {
      const examples = Object.values(BOUNDS).map(({ example }) => example);
      const hint = didYouMean(name, Object.keys(BOUNDS)) || `; write one like ${examples.join(', ')}`;
      throw new InputError(`${JSON.stringify(entry)} is not a tolerance${hint}`);
    }
    const { relation, units, example } = BOUNDS[name];
    const bound = entry.slice(name.length).trim();
    const { digits = '', unit = '?' } = (bound.startsWith(relation) && splitQuantity(bound.slice(2))) || {};
    const value = Number(digits.replace(',', '.'));
    if (!units.includes(unit) || !(value >= 0 && Number.isFinite(value))) {
      throw new InputError(`cannot read the tolerance ${JSON.stringify(entry)}; write it like ${example}`);
    }
    if (name in tolerance) throw new InputError(`the tolerance names "${name}" twice`);
    const amount = unit === 'ms' ? value / 1000 : value;
    if (name !== 'shift' && name !== 'length') tolerance[name] = amount;
    else tolerance[name] = unit === 'ms' || unit === 's' ? { seconds: amount } : { samples: amount };
  }
  return tolerance;
}

/** The whole samples that fit into a stretch. */
export function toSamples(stretch: Stretch | undefined, sampleRate: number): number {
  if (stretch === undefined) return 0;
  // The millionth keeps a product such as 0.29 × 8000 from falling short of its whole number.
  return Math.floor('samples' in stretch ? stretch.samples : stretch.seconds * sampleRate + 1e-6);
}
