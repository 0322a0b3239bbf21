/** What is known of each coder, for code that must not bring in the coders themselves. */
import { adpcmProfile as adpcm } from './adpcm/profile.ts';
import { celpProfile as celp } from './celp/profile.ts';
import type { DecoderName, DecoderProfile } from './coder.ts';
import { fmProfile as fm } from './fm/profile.ts';
import { lpcProfile as lpc } from './lpc/profile.ts';
import { melpProfile as melp } from './melp/profile.ts';
import { pcmProfile as pcm } from './pcm/profile.ts';

export const PROFILES = { pcm, adpcm, lpc, celp, melp, fm } satisfies Record<DecoderName, DecoderProfile>;
