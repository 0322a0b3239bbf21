import type { CoderProfile } from '../coder.ts';

export const PCM_BITS = 8;

export const pcmProfile: CoderProfile = {
  bitrates(sampleRate) {
    const bitrate = PCM_BITS * sampleRate;
    return { min: bitrate, max: bitrate, usual: bitrate, offered: [bitrate] };
  },
  cyclesPerSample: 60,
  longestHold: 0,
  changesVoice: false,
};
