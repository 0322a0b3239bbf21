/**
 * Makes MELP's tables: `npx tsx scripts/train/melp.ts`, from the project's root. New tables are a new bit stream.
 * Needs the Debian packages that scripts/corpus.ts names.
 */
import { VOICING_EDGES } from '../../src/speech/melp/bands.ts';
import { trainQuantiser } from './vocoder.ts';
import { bandTaps, dispersedPulses } from './vocoder-filters.ts';
import { writeFilters, writeQuantisers } from './vocoder-sources.ts';

writeFilters('melp', [
  {
    name: 'pulses',
    comment: 'A dispersed pulse of 32 taps for each eighth of a sample of lateness, Q16.',
    values: dispersedPulses({ taps: 32, delay: 4, spread: 21, bend: 0.7 }),
    perLine: 16,
  },
  {
    name: 'band_taps',
    comment: 'The five band-pass filters, Q15: a row for each tap, from the first to the middle.',
    values: bandTaps(VOICING_EDGES, 12),
    perLine: VOICING_EDGES.length - 1,
  },
]);

// Loaded only now, so that it trains with the filters just written.
const { melpVocoder } = await import('../../src/speech/melp/vocoder.ts');
writeQuantisers('melp', [
  await trainQuantiser(melpVocoder, { bitrate: 1200, pitchStep: 48 }),
  await trainQuantiser(melpVocoder, { bitrate: 2400, pitchStep: 24 }),
]);
