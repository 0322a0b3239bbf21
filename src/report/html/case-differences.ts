/** What a failed case shows of its sound: its phrases in time, and each difference to play. */
import type { CaseResult } from '../../suite/results.ts';
import { CaseSounds, type Player } from './case-sounds.ts';
import { type Content, type Html, html } from './markup.ts';
import { timeline } from './timeline.ts';

/** Once the page holds this many bytes of sound and pictures, further differences are only named. */
const SOUND_BUDGET = 10_000_000;
const OPEN_DIFFERENCES = 2;
const LEFT_OUT = html`<p class="note">To keep this page quick, only the first failures have their sound inside it.</p>`;

function hasSound({ status, goldenWav, actualWav }: CaseResult): boolean {
  return status === 'failed' && (goldenWav !== undefined || actualWav !== undefined);
}

function differencesOf({ failures }: CaseResult) {
  return failures.flatMap(({ message, difference }) => (difference ? { message, ...difference } : []));
}

function caseTimeline(result: CaseResult): Content {
  const { said = [], goldenSaid = [] } = result;
  const differences = differencesOf(result);
  const row = (name: string, side: 'golden' | 'actual', entries: typeof said) => ({
    name,
    said: entries,
    kindAt(index: number) {
      const kinds = differences.filter((one) => one[side]?.entry === index).map(({ kind }) => kind);
      return kinds.find((kind) => kind !== 'pause') ?? kinds[0];
    },
  });
  const rows = [row('Golden', 'golden', goldenSaid), row('Actual', 'actual', said)].filter(
    (one) => one.said.length > 0,
  );
  return rows.length > 0 && timeline(rows);
}

/** Shares out the room for sound among the cases of one page. Those that are drawn first are served first. */
export class DifferenceViews {
  private readonly room: number;
  private spent = 0;
  private players = 0;

  constructor(cases: readonly CaseResult[]) {
    const wanted = cases.filter(hasSound).reduce((sum, result) => sum + Math.max(1, differencesOf(result).length), 0);
    this.room = SOUND_BUDGET / wanted;
  }

  async of(result: CaseResult): Promise<Content> {
    if (result.status !== 'failed') return undefined;
    const sounds = hasSound(result) && this.spent < SOUND_BUDGET ? new CaseSounds(result) : undefined;
    const play = async (
      name: string,
      make: (sounds: CaseSounds, player: Player) => Promise<Content>,
    ): Promise<Content> => {
      if (!hasSound(result)) return undefined;
      if (!sounds || this.spent >= SOUND_BUDGET) return LEFT_OUT;
      const player = html`${await make(sounds, { id: `sound-${this.players++}`, name, room: this.room })}`;
      this.spent += player.length;
      return player;
    };

    const items: Html[] = [];
    for (const [index, difference] of differencesOf(result).entries()) {
      const player = await play(`${result.name}: ${difference.message}`, (all, one) =>
        all.ofDifference(difference, one),
      );
      items.push(html`<details class="difference ${difference.kind}" ${index < OPEN_DIFFERENCES && 'open'}>
        <summary>${difference.message}</summary>${player}
      </details>`);
    }
    // A failure of the sound that the transcript does not explain may lie anywhere in it.
    const isExplained =
      items.length > 0 && result.failures.every(({ kind, difference }) => kind !== 'audio' || difference);
    const whole = !isExplained && (await play(result.name, (all, one) => all.whole(one)));
    return html`${caseTimeline(result)}${items}${whole}${sounds?.notes}`;
  }
}
