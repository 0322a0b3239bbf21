import { adpcmProfile } from './adpcm/profile.ts';
import { celpProfile } from './celp/profile.ts';
import type { Coder, CoderName, CoderProfile } from './coder.ts';
import { pcmProfile } from './pcm/profile.ts';

export interface CoderEntry {
  profile: CoderProfile;
  /** Tables and encoders load on demand, since playing a phrase needs neither. */
  load(): Promise<Coder>;
}

export const CODERS = {
  pcm: { profile: pcmProfile, load: async () => (await import('./pcm/index.ts')).pcm },
  adpcm: { profile: adpcmProfile, load: async () => (await import('./adpcm/index.ts')).adpcm },
  celp: { profile: celpProfile, load: async () => (await import('./celp/index.ts')).celp },
} as Record<CoderName, CoderEntry>;
