import { adpcmProfile } from './adpcm/profile.ts';
import { celpProfile } from './celp/profile.ts';
import type { Coder, CoderName, CoderProfile, Decoder, DecoderName, DecoderProfile } from './coder.ts';
import { fmProfile } from './fm/profile.ts';
import { lpcProfile } from './lpc/profile.ts';
import { melpProfile } from './melp/profile.ts';
import { pcmProfile } from './pcm/profile.ts';

export interface CoderEntry {
  profile: CoderProfile;
  /** Tables and encoders load on demand, since playing a phrase needs neither. */
  load(): Promise<Coder>;
}

export const CODERS: Record<CoderName, CoderEntry> = {
  pcm: { profile: pcmProfile, load: async () => (await import('./pcm/index.ts')).pcm },
  adpcm: { profile: adpcmProfile, load: async () => (await import('./adpcm/index.ts')).adpcm },
  lpc: { profile: lpcProfile, load: async () => (await import('./lpc/index.ts')).lpc },
  celp: { profile: celpProfile, load: async () => (await import('./celp/index.ts')).celp },
  melp: { profile: melpProfile, load: async () => (await import('./melp/index.ts')).melp },
};

export const DECODERS: Record<DecoderName, { profile: DecoderProfile; load(): Promise<Decoder> }> = {
  ...CODERS,
  fm: { profile: fmProfile, load: async () => (await import('./fm/decoder.ts')).fm },
};
