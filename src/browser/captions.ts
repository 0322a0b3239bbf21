/** The transcript, a line for each sentence, as it is spoken. */
import type { Said } from '../simulation/transcript/entry.ts';

const MOST_SENTENCES = 200;
const SENTENCE_GAP_SECONDS = 0.4;

export class Captions {
  private count = 0;
  /** Of the last entry, which alone can still change. */
  private last?: HTMLElement;

  constructor(private readonly log: HTMLElement) {}

  clear(): void {
    this.log.replaceChildren();
    this.count = 0;
    this.last = undefined;
  }

  show(said: readonly Said[]): void {
    const { log } = this;
    if (this.last && said[this.count - 1]) describe(this.last, said[this.count - 1]);
    if (said.length <= this.count) return;
    for (; this.count < said.length; this.count++) {
      const [before, entry] = [said[this.count - 1], said[this.count]];
      if (!before || before.cut || entry.start - before.start - before.seconds > SENTENCE_GAP_SECONDS) {
        log.appendChild(document.createElement('p')).dataset.start = `${entry.start.toFixed(1)} s`;
      }
      this.last = log.lastElementChild?.appendChild(document.createElement('span')) as HTMLElement;
      describe(this.last, entry);
    }
    while (log.childElementCount > MOST_SENTENCES) log.firstElementChild?.remove();
    log.scrollTop = log.scrollHeight;
  }
}

function describe(element: HTMLElement, { label, cut, playing }: Said): void {
  const text = `${label ?? '(a sound)'} `;
  if (element.textContent !== text) element.textContent = text;
  element.classList.toggle('cut', cut);
  element.classList.toggle('playing', playing === true);
}
