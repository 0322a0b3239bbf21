import type { Coder, CoderName, CoderProfile, Decoder, DecoderName, DecoderProfile } from './coder.ts';
import { PROFILES } from './profiles.ts';

export interface CoderEntry {
  profile: CoderProfile;
  /** Tables and encoders load on demand, since playing a phrase needs neither. */
  load(): Promise<Coder>;
}

export const CODERS: Record<CoderName, CoderEntry> = {
  pcm: { profile: PROFILES.pcm, load: async () => (await import('./pcm/index.ts')).pcm },
  adpcm: { profile: PROFILES.adpcm, load: async () => (await import('./adpcm/index.ts')).adpcm },
  lpc: { profile: PROFILES.lpc, load: async () => (await import('./lpc/index.ts')).lpc },
  celp: { profile: PROFILES.celp, load: async () => (await import('./celp/index.ts')).celp },
  melp: { profile: PROFILES.melp, load: async () => (await import('./melp/index.ts')).melp },
};

export const DECODERS: Record<DecoderName, { profile: DecoderProfile; load(): Promise<Decoder> }> = {
  ...CODERS,
  fm: { profile: PROFILES.fm, load: async () => (await import('./fm/decoder.ts')).fm },
};
