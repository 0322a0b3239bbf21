/** The partials of a sound (the peaks of its spectrum), frame by frame, and the harmonic series that they fit. */
import { peakOf } from '../../audio/sound.ts';
import { hannWindow, SpectrumAnalyser, sum } from '../../audio/spectrum.ts';

export interface Partial {
  hertz: number;
  power: number;
}

export const HOP_SECONDS = 0.032;
const WINDOW_SECONDS = 2 * HOP_SECONDS;
const FFT_SIZE = 1024;
/** Rumble and mains hum lie below this. */
const LOWEST_PARTIAL_HZ = 70;
/** Peaks 30 dB below a frame's strongest may be the window's side lobes. */
const FAINTEST_SHARE = 1e-3;

/** A partial belongs to a harmonic within this share of the fundamental. */
const HARMONIC_TOLERANCE = 0.1;
/** A voice has most of its first few harmonics, above all the first. The notes of a chord are multiples of a low note too, but leave gaps. */
const DENSE_HARMONICS = 6;
const STRONGEST_TRIED = 3;

/** For each frame, its partials from the lowest up. */
export function* partialsOf(samples: Int16Array, sampleRate: number): Generator<Partial[]> {
  const window = hannWindow(Math.round(WINDOW_SECONDS * sampleRate));
  const analyser = new SpectrumAnalyser(window, FFT_SIZE);
  const hop = Math.round(HOP_SECONDS * sampleRate);
  const binHertz = sampleRate / FFT_SIZE;
  const firstBin = Math.ceil(LOWEST_PARTIAL_HZ / binHertz);
  for (let start = 0; start + hop < samples.length; start += hop) {
    const spectrum = analyser.powerAt(samples, start);
    const partials: Partial[] = [];
    let strongest = peakOf(spectrum.subarray(0, firstBin));
    for (let bin = firstBin; bin < spectrum.length - 1; bin++) {
      const power = spectrum[bin];
      if (power <= spectrum[bin - 1] || power < spectrum[bin + 1] || power < FAINTEST_SHARE * strongest) continue;
      // The top of the parabola through three bins, in decibels.
      const below = Math.log((spectrum[bin - 1] + 1) / (power + 1));
      const above = Math.log((spectrum[bin + 1] + 1) / (power + 1));
      partials.push({ hertz: (bin + (below - above) / (2 * (below + above))) * binHertz, power });
      strongest = Math.max(strongest, power);
    }
    yield partials.filter(({ power }) => power >= FAINTEST_SHARE * strongest);
  }
}

export const powerOf = (partials: readonly Partial[]): number => sum(partials.map(({ power }) => power));

export function isHarmonic({ hertz }: Partial, fundamental: number): boolean {
  const number = hertz / fundamental;
  return number > 0.5 && Math.abs(number - Math.round(number)) < HARMONIC_TOLERANCE;
}

/** The fundamental whose harmonics hold the most amplitude, if the partials make up any harmonic series. */
export function fundamentalOf(partials: readonly Partial[]): number | undefined {
  let best: { fundamental?: number; amplitude: number } = { amplitude: 0 };
  for (const { hertz } of partials.toSorted((a, b) => b.power - a.power).slice(0, STRONGEST_TRIED)) {
    for (let number = 1; hertz / number >= LOWEST_PARTIAL_HZ; number++) {
      const fundamental = hertz / number;
      let [amplitude, highest, low] = [0, 0, 0];
      for (const partial of partials) {
        if (!isHarmonic(partial, fundamental)) continue;
        amplitude += Math.sqrt(partial.power);
        highest = Math.round(partial.hertz / fundamental);
        if (highest <= DENSE_HARMONICS) low += highest === 1 ? 2 : 1;
      }
      if (2 * low > Math.min(highest, DENSE_HARMONICS) && amplitude > best.amplitude) best = { fundamental, amplitude };
    }
  }
  return best.fundamental;
}
