import { energyOf, type Sound } from './sound.ts';

/** Floating-point samples may pass full scale; beyond this they are damage, not sound. */
const MAX_FLOAT_SAMPLE = 2 ** 16;
/** A mix this much weaker than unrelated channels would give means that they cancel. */
const CANCELLING_POWER = 1 / 4;

/** A file's sound, mixed down to mono. */
export interface DecodedSound extends Sound {
  channels: number;
  /** What the user should be told, such as that channels were mixed. */
  notes: string[];
  /** What is probably wrong with the file, though it could be read. */
  warnings: string[];
}

/** Averages channels as they are decoded, so that only the mono sound is ever held whole. */
export class Mixer {
  private readonly samples: Float32Array;
  private length = 0;
  private channelEnergy = 0;
  private invalid = 0;

  /** Frames beyond `maxFrames` are dropped. */
  constructor(
    private readonly channels: number,
    maxFrames: number,
  ) {
    this.samples = new Float32Array(maxFrames);
  }

  get frames(): number {
    return this.length;
  }

  add(frames: number, sampleAt: (frame: number, channel: number) => number): void {
    const { samples, channels } = this;
    const count = Math.min(frames, samples.length - this.length);
    let energy = 0;
    for (let frame = 0; frame < count; frame++) {
      let sum = 0;
      for (let channel = 0; channel < channels; channel++) {
        const sample = sampleAt(frame, channel);
        if (Math.abs(sample) <= MAX_FLOAT_SAMPLE) {
          sum += sample;
          energy += sample * sample;
        } else {
          this.invalid++;
        }
      }
      samples[this.length++] = sum / channels;
    }
    this.channelEnergy += energy;
  }

  addChannels(channelData: readonly Float32Array[]): void {
    this.add(channelData[0]?.length ?? 0, (frame, channel) => channelData[channel]?.[frame] ?? 0);
  }

  /** `damage` is what the decoder found wrong with the file. */
  finish(sampleRate: number, damage?: string): DecodedSound {
    const { channels, invalid } = this;
    const samples = this.samples.subarray(0, this.length);
    const notes = channels > 1 ? [`mixed ${channels} channels down to mono`] : [];
    const warnings = damage === undefined ? [] : [damage];
    if (invalid > 0) warnings.push(`${invalid} of its samples are not valid numbers and were read as silence`);
    if (channels > 1 && energyOf(samples) < (CANCELLING_POWER * this.channelEnergy) / channels ** 2) {
      warnings.push('its channels cancel when mixed, so one is probably inverted; save a single channel instead');
    }
    return { samples, sampleRate, channels, notes, warnings };
  }
}
