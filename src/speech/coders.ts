import { adpcmProfile } from './adpcm/profile.ts';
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
} as Record<CoderName, CoderEntry>;
