/** `tsx scripts/fm-tables.ts`: writes the FM decoder's tables for the firmware from those of the reference decoder. */
import { writeFileSync } from 'node:fs';
import { COUNT_WIDTHS, INSTRUMENTS, RELEASES, SINE } from '../src/speech/fm/format.ts';
import { packagePath } from '../src/support/package-path.ts';

export const FM_TABLES = packagePath('firmware', 'talk', 'fm', 'tables.generated.asm');

const data = (values: Iterable<number>): string => `        data ${[...values].join(', ')}`;

export function fmTables(): string {
  const instruments = Object.entries(INSTRUMENTS).map(([name, { halfRatio, attackTicks, modulator, carrier }]) => {
    const envelopes = [modulator, carrier].flatMap(({ attack, decay, sustain }) => [attack, decay, sustain]);
    return `${data([halfRatio, attackTicks, ...envelopes]).padEnd(71)} ; ${name}`;
  });
  const sine = Array.from({ length: Math.ceil(SINE.length / 16) }, (_, row) =>
    data(SINE.subarray(16 * row, 16 * row + 16)),
  );
  const notice = '; Made by scripts/fm-tables.ts. Released tunes depend on every value: see docs/reference/coders.md.';
  const tables = [
    'fm_count_widths',
    data(COUNT_WIDTHS),
    'fm_releases',
    data(RELEASES),
    'fm_instruments',
    ...instruments,
  ];
  return [notice, '', ...tables, 'fm_sine', ...sine, ''].join('\n');
}

if (process.argv[1] === import.meta.filename) writeFileSync(FM_TABLES, fmTables());
