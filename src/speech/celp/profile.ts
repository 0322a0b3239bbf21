import type { CoderProfile } from '../coder.ts';

export const celpProfile: CoderProfile = {
  bitrates: () => ({ min: 3000, max: 16000, usual: 4800, offered: [3700, 4800, 6200, 8000, 11000] }),
  cyclesPerSample: 440,
  longestHold: 25,
  changesVoice: false,
};
