/** The transcript as wires: one for each phrase that was said, which is high while it sounds. */
import { TICKS_PER_SECOND } from '../../chip/index.ts';
import type { Change, WireGroup } from './recorder.ts';

/** In seconds from power-up. `label` is null for sound that is no phrase. */
export interface HeardPhrase {
  readonly label: string | null;
  readonly start: number;
  readonly seconds: number;
}

/** A wire falls this much early, so that a phrase which is joined to itself shows as two. */
const GAP_SECONDS = 2e-6;

/** The groups are numbered from `firstGroup`, and the changes are in order of time. */
export function phraseWires(
  said: readonly HeardPhrase[],
  firstGroup: number,
): { groups: WireGroup[]; changes: Change[] } {
  const labels = [...new Set(said.map(({ label }) => label))];
  const change = (seconds: number, label: string | null, value: number): Change => ({
    time: seconds * TICKS_PER_SECOND,
    group: firstGroup + labels.indexOf(label),
    value,
  });
  return {
    groups: labels.map((label) => ({
      scope: 'said',
      wires: [label === null ? 'OTHER_SOUND' : `SAID_${label.replace(/\W/g, '_')}`],
    })),
    changes: [
      ...labels.map((label) => change(0, label, 0)),
      ...said.flatMap(({ label, start, seconds }) => [
        change(start, label, 1),
        change(start + seconds - GAP_SECONDS, label, 0),
      ]),
    ],
  };
}

/** Both are in order of time. Those of `few` that come after `endTime` are left out. */
export function* mergeChanges(many: Iterable<Change>, few: readonly Change[], endTime: number): Iterable<Change> {
  let next = 0;
  for (const change of many) {
    while (next < few.length && few[next].time < change.time) yield few[next++];
    yield change;
  }
  yield* few.slice(next).filter(({ time }) => time <= endTime);
}
