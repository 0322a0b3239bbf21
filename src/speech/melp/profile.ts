import type { CoderProfile } from '../coder.ts';

export const melpProfile: CoderProfile = {
  bitrates: () => ({ min: 800, max: 3500, usual: 2400, offered: [1200, 2400] }),
  cyclesPerSample: 690,
  longestHold: 56,
  changesVoice: true,
};
