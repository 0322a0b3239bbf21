import progress from 'cli-progress';
import type { Progress } from '../support/worker-pool.ts';

const STEPS = 1000;
const STYLE = { format: '{bar} {caption}', barsize: 30, clearOnComplete: true, linewrap: true };

/** It appears with its first update, and never in a pipe. */
export class ProgressBar {
  private readonly bar?: progress.SingleBar;

  constructor(stream: NodeJS.WriteStream) {
    if (stream.isTTY && process.env.TERM !== 'dumb')
      this.bar = new progress.SingleBar({ ...STYLE, stream }, progress.Presets.shades_classic);
  }

  update(share: number, caption = `${Math.floor(100 * share)}%`): void {
    const value = Math.floor(share * STEPS);
    if (this.bar?.isActive) this.bar.update(value, { caption });
    else this.bar?.start(STEPS, value, { caption });
  }

  /** Call it before printing: the bar remembers where it started, and the next update starts it anew below. */
  hide(): void {
    this.bar?.stop();
  }
}

/** Shows on standard error the share of the work that is done. */
export function withProgressBar<T>(work: (onProgress: Progress) => Promise<T>): Promise<T> {
  const bar = new ProgressBar(process.stderr);
  return work((share) => bar.update(share)).finally(() => bar.hide());
}
