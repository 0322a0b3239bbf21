import type { DecoderProfile } from '../coder.ts';

export const fmProfile: DecoderProfile = { cyclesPerSample: 605, longestHold: 14, changesVoice: false };
