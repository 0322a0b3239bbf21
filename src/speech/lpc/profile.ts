import type { CoderProfile } from '../coder.ts';

export const lpcProfile: CoderProfile = {
  bitrates: () => ({ min: 1200, max: 3000, usual: 2000, offered: [2000] }),
  cyclesPerSample: 360,
  longestHold: 28,
  changesVoice: false,
};
