import type { CoderProfile } from '../coder.ts';

export const CODE_BITS = 4;

export const adpcmProfile: CoderProfile = {
  bitrates(sampleRate) {
    const bitrate = CODE_BITS * sampleRate;
    return { min: bitrate, max: bitrate, usual: bitrate, offered: [bitrate] };
  },
  cyclesPerSample: 155,
  longestHold: 0,
  changesVoice: false,
};
