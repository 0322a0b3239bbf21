import { readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { isImagePath } from '../toolchain/files/image-names.ts';

const POLL_MS = 150;
const INPUT_FILE = /\.(?:asm|irx|inc|cmm|h|rpj|qfm|sym|csv|board)$/i;

/** Equal while a file stays as it is, or stays missing. */
function stampOf(file: string): string {
  try {
    const { ino, size, mtimeMs, ctimeMs } = statSync(file);
    return `${ino} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return '';
  }
}

function sourcesIn(folder: string): string[] {
  try {
    return readdirSync(folder).flatMap((name) =>
      INPUT_FILE.test(name) || isImagePath(name) ? join(folder, name) : [],
    );
  } catch {
    return [];
  }
}

function wasChangedSince(file: string, start: number): boolean {
  try {
    const { ctimeMs } = statSync(file);
    return ctimeMs >= start && ctimeMs <= Date.now();
  } catch {
    return false;
  }
}

/**
 * Tells when a file that a run depends on has changed. It polls by path: the system's own watches hold on to a file or
 * folder, and go deaf when that is removed and made again, as on a switch of branch.
 */
export class InputWatcher {
  private readonly files = new Set<string>();
  private stamps = new Map<string, string>();
  private runStarted = Date.now();

  get isEmpty(): boolean {
    return this.files.size === 0;
  }

  add(files: readonly string[]): void {
    for (const file of files) this.files.add(resolve(file));
    this.stampNew(this.watched(false));
  }

  /**
   * Waits for a change since the last run began, and gives its file. A build that failed has not told all that it
   * needs, so after one `anySource` takes every source beside the known files.
   */
  async nextChange(anySource: boolean): Promise<string> {
    this.stampNew(this.watched(anySource));
    let changed: string | undefined;
    // A save or a checkout is several changes, so the run waits until a look finds no more.
    for (;;) {
      await sleep(POLL_MS);
      const looked = Date.now();
      const stamps = new Map(this.watched(anySource).map((file) => [file, stampOf(file)]));
      const file = [...stamps.keys()].find((each) => stamps.get(each) !== this.stamps.get(each));
      this.stamps = stamps;
      this.runStarted = looked;
      if (changed !== undefined && file === undefined) return changed;
      changed ??= file;
    }
  }

  private stampNew(files: readonly string[]): void {
    for (const file of files.filter((each) => !this.stamps.has(each))) {
      // It may have been saved after the run read it.
      this.stamps.set(file, wasChangedSince(file, this.runStarted) ? 'unknown' : stampOf(file));
    }
  }

  private watched(anySource: boolean): string[] {
    const folders = new Set(anySource ? [...this.files].map((file) => dirname(file)) : []);
    return [...this.files, ...[...folders].flatMap(sourcesIn)];
  }
}
