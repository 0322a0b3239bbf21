/**
 * Makes LPC's tables: `npx tsx scripts/train/lpc.ts`, from the project's root. New tables are a new bit stream.
 * Needs the Debian packages that scripts/corpus.ts names.
 */
import { trainQuantiser } from './vocoder.ts';
import { dispersedPulses } from './vocoder-filters.ts';
import { writeFilters, writeQuantisers } from './vocoder-sources.ts';

writeFilters('lpc', [
  {
    name: 'chirps',
    comment: 'A chirp of 20 taps for each eighth of a sample of lateness, Q16.',
    values: dispersedPulses({ taps: 20, delay: 2.5, spread: 14, bend: 1 }),
    perLine: 10,
  },
]);

// Loaded only now, so that it trains with the filters just written.
const { lpcVocoder } = await import('../../src/speech/lpc/vocoder.ts');
writeQuantisers('lpc', [await trainQuantiser(lpcVocoder, { bitrate: 2000, pitchStep: 32 })]);
