import { LIMITS } from '../limits.ts';
import type { Messages } from './messages.ts';
import type { Line } from './source.ts';

const UNITS = {
  includes: 'files',
  sourceLines: 'lines',
  sourceBytes: 'bytes of source',
  tokens: 'tokens',
  dataWords: 'words of data',
} as const;

/** How much a build has read. A file counts each time it is included, and a `#DEFINE` each time it is used. */
export class Budget {
  constructor(private readonly spent = { includes: 0, sourceLines: 0, sourceBytes: 0, tokens: 0, dataWords: 0 }) {}

  copy(): Budget {
    return new Budget({ ...this.spent });
  }

  /** Stops the build at `line` if this goes past the limit. */
  spend(what: keyof typeof UNITS, amount: number, line: Line, messages: Messages): void {
    this.spent[what] += amount;
    if (this.spent[what] <= LIMITS[what]) return;
    messages.stop(
      { line },
      `with its includes and #DEFINEs, the build has more than ${LIMITS[what]} ${UNITS[what]}, the limit`,
    );
  }
}
