/** The transcript, a line for each sentence, as it is spoken. */
import type { Said } from '../simulation/transcript/entry.ts';
import type { TranscriptRecorder } from '../simulation/transcript/recorder.ts';

const MOST_SENTENCES = 200;
const SENTENCE_GAP_SECONDS = 0.4;

export class Captions {
  /** The last entry, which alone can still change. */
  private last?: { said: Said; element: HTMLElement };

  constructor(private readonly log: HTMLElement) {}

  clear(): void {
    this.log.replaceChildren();
    this.last = undefined;
  }

  show(transcript: TranscriptRecorder): void {
    const shown = this.last?.element;
    for (const said of transcript.saidFrom(this.last?.said.start ?? 0)) {
      const element = said.start === this.last?.said.start ? this.last.element : this.append(said);
      describe(element, said);
      this.last = { said, element };
    }
    if (this.last?.element !== shown) this.log.scrollTop = this.log.scrollHeight;
  }

  private append({ start }: Said): HTMLElement {
    const { log } = this;
    const before = this.last?.said;
    if (!before || before.cut || start - before.start - before.seconds > SENTENCE_GAP_SECONDS) {
      log.appendChild(document.createElement('p')).dataset.start = `${start.toFixed(1)} s`;
      if (log.childElementCount > MOST_SENTENCES) log.firstElementChild?.remove();
    }
    return log.lastElementChild?.appendChild(document.createElement('span')) as HTMLElement;
  }
}

function describe(element: HTMLElement, { label, cut, playing }: Said): void {
  const text = `${label ?? '(a sound)'} `;
  if (element.textContent !== text) element.textContent = text;
  element.classList.toggle('cut', cut);
  element.classList.toggle('playing', playing === true);
}
