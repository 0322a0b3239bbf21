import { constants } from 'node:zlib';
import { interpolateMagma } from 'd3-scale-chromatic';
import { PNG } from 'pngjs';
import { decibels, type Pcm, type Sound, secondsOf, toSound } from './sound.ts';
import { hannWindow, SpectrumAnalyser } from './spectrum.ts';

export interface SpectrogramOptions {
  /** In pixels. */
  width?: number;
  /** In pixels, of each sound. */
  height?: number;
  /** The time at the right edge; by default the end of the longest sound. */
  seconds?: number;
  /** The frequency at the top edge; by default half the lowest sample rate. */
  maxFrequency?: number;
}

/** Long enough to show the harmonics of a low voice. */
const WINDOW_SECONDS = 0.032;
/** The scale is fixed, in dB relative to a full-scale sine, so that equal colours mean equal levels. */
const FLOOR_DB = -85;
const CEILING_DB = -10;
export const SPECTROGRAM_SCALE = { windowSeconds: WINDOW_SECONDS, floor: FLOOR_DB, ceiling: CEILING_DB };
const SHADES = 64;
const DIVIDER_HEIGHT = 2;

/** The red, green and blue of each shade, from silence up. */
export function spectrogramPalette(): Uint8Array {
  const colours = Array.from({ length: SHADES }, (_, shade) => interpolateMagma(shade / (SHADES - 1)).slice(1));
  return Buffer.from(colours.join(''), 'hex');
}

/** The shade of each pixel, row by row from the top. */
function spectrogramShades(input: Sound | Pcm, options: Required<SpectrogramOptions>): Uint8Array {
  const { samples, sampleRate } = toSound(input);
  const { width, height, seconds, maxFrequency } = options;
  const window = hannWindow(Math.max(4, Math.round(WINDOW_SECONDS * sampleRate)));
  const size = 2 ** Math.ceil(Math.log2(window.length * 2));
  const analyser = new SpectrumAnalyser(window, size);
  const fullScale = (window.length / 4) ** 2;
  const binsPerRow = (maxFrequency * size) / sampleRate / height;
  const samplesPerColumn = (seconds * sampleRate) / width;
  const framesPerColumn = Math.ceil(samplesPerColumn / window.length);

  const shades = new Uint8Array(width * height);
  const column = new Float64Array(height);
  for (let x = 0; x < width; x++) {
    // A pixel shows the strongest of all that it covers, so a click is never lost between two columns.
    column.fill(0);
    for (let frame = 0; frame < framesPerColumn; frame++) {
      const centre = (x + (frame + 0.5) / framesPerColumn) * samplesPerColumn;
      const power = analyser.powerAt(samples, Math.round(centre - window.length / 2));
      for (let row = 0; row < height; row++) {
        const end = Math.min(power.length, Math.ceil((row + 1) * binsPerRow));
        for (let bin = Math.floor(row * binsPerRow); bin < end; bin++) column[row] = Math.max(column[row], power[bin]);
      }
    }
    for (let row = 0; row < height; row++) {
      const level = (decibels(column[row] / fullScale) - FLOOR_DB) / (CEILING_DB - FLOOR_DB);
      shades[(height - 1 - row) * width + x] = Math.max(0, Math.min(SHADES - 1, level * SHADES));
    }
  }
  return shades;
}

/** A PNG of one spectrogram, or of several above each other on the same axes. */
export function spectrogramPng(input: Sound | Pcm | (Sound | Pcm)[], options: SpectrogramOptions = {}): Uint8Array {
  const sounds = [input].flat();
  const {
    width = 1200,
    height = 256,
    seconds = Math.max(...sounds.map(secondsOf)),
    maxFrequency = Math.min(...sounds.map((sound) => sound.sampleRate / 2)),
  } = options;
  const palette = spectrogramPalette();
  const png = new PNG({ width, height: sounds.length * (height + DIVIDER_HEIGHT) - DIVIDER_HEIGHT });
  png.data.fill(0xff);
  for (const [index, sound] of sounds.entries()) {
    const first = index * (height + DIVIDER_HEIGHT) * width;
    for (const [pixel, shade] of spectrogramShades(sound, { width, height, seconds, maxFrequency }).entries()) {
      for (let part = 0; part < 3; part++) png.data[4 * (first + pixel) + part] = palette[3 * shade + part];
    }
  }
  // With so few colours, matching whole pixels packs better than PNG's prediction does.
  return PNG.sync.write(png, {
    colorType: 2,
    filterType: 0,
    deflateStrategy: constants.Z_DEFAULT_STRATEGY,
    deflateLevel: 6,
  });
}
