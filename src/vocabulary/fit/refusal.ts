import { DEVICES } from '../../isa/devices.ts';
import { deviceWithDataRom } from '../../toolchain/capacity.ts';
import type { Row } from '../row.ts';
import { type Item, sumOf } from './model.ts';
import type { Plan } from './plan.ts';
import type { Room } from './room.ts';

export interface Misfit {
  /** The smallest plan for the free rows, which `items` and `rows` are. */
  plan: Plan;
  items: Item[];
  rows: Row[];
  fixedRows: number;
  fixedWords: number;
  room: Room;
}

/** Says by how much the speech is too large, and what would fit. */
export function describeMisfit({ plan, items, rows, fixedRows, fixedWords, room }: Misfit): string {
  if (!Number.isFinite(plan.excess)) return '--fit: the firmware has no room for the decoders that this speech needs';
  const needed = plan.words + fixedWords;
  const seconds = sumOf(items, (item) => item.seconds);
  const others = rows.filter((_, index) => items[index].isOtherSound).map(({ label }) => label);
  const holder = deviceWithDataRom(2 * needed);
  const remedies = [
    plan.excess < plan.words &&
      `take out ${(Math.ceil((10 * seconds * plan.excess) / plan.words) / 10).toFixed(1)} s of the ${seconds.toFixed(1)} s of speech that it chooses for`,
    fixedRows > 0 && `leave it the choice for the rows that name a coder or bit rate, which take ${fixedWords} words`,
    rows.some(({ preparation }) => !preparation.trim) && 'cut the silence around the phrases with --trim',
    !room.coders.includes('melp') && 'link the MELP decoder, or those that the phrases need with TALK_AUTO',
    others.length > 0 && `shorten what MELP cannot carry: ${others.join(', ')}`,
    holder && `put the speech in the data ROM of a ${holder}, which holds ${DEVICES[holder].dataRomBytes / 2} words`,
  ];
  return [
    `the speech does not fit: at its smallest it needs ${needed} words, ${plan.excess} more than the ${needed - plan.excess} ${room.description}. You can:`,
    ...remedies.filter(Boolean).map((remedy) => `  ${remedy}`),
  ].join('\n');
}
