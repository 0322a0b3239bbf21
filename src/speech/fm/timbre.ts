/** Which instrument plays a General MIDI program, and how brightly it can without aliasing. */
import { INSTRUMENTS, type InstrumentName, modulatorPeak, NOTE_FIELDS } from './format.ts';

interface Timbre {
  instrument: InstrumentName;
  /** The modulation index at full velocity, in radians. */
  index: number;
  /** The slowest of the stream's releases that suits it. */
  release: number;
}

/** Each holds from its program up to the next row's. */
const PROGRAMS: [first: number, instrument: InstrumentName, index: number, release: number][] = [
  [0, 'piano', 2, 2],
  [6, 'guitar', 3.5, 2], // harpsichord and clavinet
  [8, 'bell', 1.5, 3],
  [12, 'marimba', 2, 3],
  [14, 'bell', 2.5, 3],
  [15, 'guitar', 3, 3], // dulcimer
  [16, 'organ', 1, 1],
  [20, 'reed', 1.8, 1], // reed organ, accordion and harmonica
  [24, 'guitar', 3, 2], // and basses
  [40, 'brass', 1.8, 2], // bowed strings
  [45, 'guitar', 1.8, 3], // pizzicato and harp
  [47, 'marimba', 1, 3], // timpani
  [48, 'brass', 1.5, 3], // ensembles
  [52, 'flute', 0.8, 2], // choirs
  [55, 'brass', 3.5, 2],
  [64, 'reed', 1.5, 2],
  [72, 'flute', 0.6, 2],
  [80, 'reed', 1.3, 1], // square lead
  [81, 'brass', 2.5, 1], // other leads
  [88, 'flute', 1.2, 3], // pads and effects
  [104, 'guitar', 3, 2],
  [108, 'marimba', 1.5, 3], // kalimba
  [109, 'reed', 2, 2],
  [112, 'bell', 2, 3],
  [115, 'marimba', 2, 2], // drums and sound effects
];

export function timbreOf(program: number): Timbre {
  const [, instrument, index, release] = PROGRAMS.findLast(([first]) => first <= program) ?? PROGRAMS[0];
  return { instrument, index, release };
}

/** The share of a note's power that may fold back from above half the sample rate: −45 dB. */
const MAX_ALIASED_POWER = 10 ** -4.5;
const MAX_SIDEBAND = 16;

/** Bessel's function of the first kind, by its series. */
function bessel(order: number, x: number): number {
  let term = 1;
  for (let factor = 1; factor <= order; factor++) term *= x / 2 / factor;
  let sum = 0;
  for (let k = 1; k <= 24; k++) {
    sum += term;
    term *= -(x * x) / (4 * k * (k + order));
  }
  return sum;
}

/** Sideband k lies k modulator frequencies from the carrier, with the amplitude Jk(index). */
function aliasedPower(index: number, carrier: number, ratio: number): number {
  let power = 0;
  for (let k = -MAX_SIDEBAND; k <= MAX_SIDEBAND; k++) {
    if (Math.abs(carrier * (1 + k * ratio)) >= 0.5) power += bessel(Math.abs(k), index) ** 2;
  }
  return power;
}

const indexOfDepth = (depth: number): number => (2 * Math.PI * modulatorPeak(depth)) / 32768;

/** The `depth` field of a note whose frequency is `carrier` cycles a sample. A harder note is brighter. */
export function depthOf({ instrument, index }: Timbre, velocity: number, carrier: number): number {
  const wanted = index * (0.6 + 0.4 * velocity);
  const ratio = INSTRUMENTS[instrument].halfRatio / 2;
  let depth = Math.min(Math.round(Math.sqrt(wanted / indexOfDepth(1))), 2 ** NOTE_FIELDS.depth - 1);
  while (aliasedPower(indexOfDepth(depth), carrier, ratio) > MAX_ALIASED_POWER) depth--;
  return depth;
}
