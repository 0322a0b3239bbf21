/** What the encoder aims at, at each edge of a slot: loudness by band, pitch and voicing. */

import { sum } from '../../../audio/spectrum.ts';
import { clamp } from '../../../support/clamp.ts';
import { BandVoicing } from '../../pitch/band-voicing.ts';
import { trackPitch } from '../../pitch/track.ts';
import { SLOT } from '../format.ts';
import type { Vocoder } from '../vocoder.ts';
import { type AuditoryFilterbank, BANDS } from './filterbank.ts';

export interface Target {
  /** The sample at which a knot of this instant is heard. */
  centre: number;
  /** The mean square of the signal. */
  power: number;
  /** Power that is masked anyway; it is added to every band. */
  floor: number;
  /** Each band's loudness, and the factor that scales an error in it. */
  loudness: Float64Array;
  emphasis: Float64Array;
  /** The error that a change of one neper in every band's power would make: how much this instant matters. */
  weight: number;
  /** In samples; 0 where there is no voice. */
  period: number;
  /** How far each of the format's flags applies, from 0 to 1. */
  flags: number[];
}

/** Loudness grows as this power of intensity. */
export const LOUDNESS_EXPONENT = 0.3;
export const loudnessOf = (power: number): number => Math.exp(LOUDNESS_EXPONENT * Math.log(power));

/** About the noise of a 10-bit DAC in one band, and the share of a sound's power that it masks in each. */
const QUIET_POWER = 2;
const MASKED_SHARE = 1e-5;
/** The ear adapts to a band's level over this many slots either way, though not fully and not to the faintest. */
const ADAPTATION_SLOTS = 24;
const ADAPTATION = 0.8;
const FAINTEST_ADAPTATION = 1e-4;

/** A band's coherence at which it is as much voice as noise, and the span over which it goes from one to the other. */
const HALF_VOICED = 0.5;
const VOICING_SPAN = 0.4;
/** Pulses are aperiodic where periods match less well than this. */
const STEADY_CORRELATION = 0.6;

export function findTargets(signal: Float64Array, vocoder: Vocoder, filterbank: AuditoryFilterbank): Target[] {
  const instants = { first: vocoder.lag, hop: SLOT, count: Math.ceil(signal.length / SLOT) + 1 };
  const pitch = trackPitch(signal, filterbank.sampleRate, instants);
  const voicing = new BandVoicing(vocoder.voicingEdges);
  const spectra = pitch.map(({ period }, index) =>
    filterbank.bandPowers(signal, instants.first + index * SLOT, period),
  );
  const level = spectra.reduce((loudest, bands) => Math.max(loudest, sum(bands)), QUIET_POWER) / BANDS;

  // The lowest band is voiced whenever there is a pitch.
  const flagsAt = (centre: number, period: number, correlation: number): number[] => {
    if (vocoder.flags === 1) return [1];
    const flags = [1, ...voicing.measure(signal, centre, period).slice(1).map(voicedShare)];
    if (vocoder.jitterFlag !== undefined) flags[vocoder.jitterFlag] = correlation < STEADY_CORRELATION ? 1 : 0;
    return flags;
  };

  return spectra.map((bands, index) => {
    const centre = instants.first + index * SLOT;
    const { period, correlation } = pitch[index];
    const power = sum(bands);
    const floor = QUIET_POWER + MASKED_SHARE * power;
    const loudness = bands.map((band) => loudnessOf(band + floor));
    const emphasis = surroundings(spectra, index).map(
      (usual) => 1 / loudnessOf(level * (usual / level + FAINTEST_ADAPTATION) ** ADAPTATION + QUIET_POWER),
    );
    const weight = sum(loudness.map((value, band) => (LOUDNESS_EXPONENT * value * emphasis[band]) ** 2));
    const flags = period > 0 ? flagsAt(centre, period, correlation) : new Array<number>(vocoder.flags).fill(0);
    return { centre, power, floor, loudness, emphasis, weight, period, flags };
  });
}

/** The squared error in loudness of band powers that stand for a target. */
export function loudnessError({ loudness, emphasis, floor }: Target, powers: Float64Array): number {
  let error = 0;
  for (let band = 0; band < BANDS; band++) {
    error += (emphasis[band] * (loudnessOf(powers[band] + floor) - loudness[band])) ** 2;
  }
  return error;
}

function voicedShare(coherence: number): number {
  return clamp(0.5 + (coherence - HALF_VOICED) / VOICING_SPAN, 0, 1);
}

/** Each band's mean power near an instant. */
function surroundings(spectra: Float64Array[], index: number): Float64Array {
  const means = new Float64Array(BANDS);
  const near = spectra.slice(Math.max(0, index - ADAPTATION_SLOTS), index + ADAPTATION_SLOTS + 1);
  for (const bands of near) for (let band = 0; band < BANDS; band++) means[band] += bands[band] / near.length;
  return means;
}
