import { once } from 'node:events';
import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { watch } from 'chokidar';

/** An editor's save is several events; they are given this long to end. */
const SETTLING_MS = 100;
const INPUT_FILE = /\.(?:asm|irx|inc|cmm|h|rpj|qfm|bin|hex|sym|csv)$/i;

/** Tells when a file that a run depends on has changed. It watches folders, since editors replace files. */
export class InputWatcher {
  private readonly files = new Set<string>();
  private readonly folders = new Set<string>();
  private readonly changed = new Set<string>();
  private runStarted = Date.now();
  private onChange = (): void => {};

  get isEmpty(): boolean {
    return this.files.size === 0;
  }

  async add(files: readonly string[]): Promise<void> {
    const added = [...new Set(files.map((file) => resolve(file)))].filter((file) => !this.files.has(file));
    for (const file of added) this.files.add(file);
    await Promise.all(added.map((file) => this.watchFolder(dirname(file))));
    // A file may have been saved after the run read it and before it was watched.
    for (const file of added.filter((each) => modifiedBetween(each, this.runStarted, Date.now()))) this.notice(file);
  }

  /**
   * Waits for a change since the last run began, and gives its file. A build that failed has not told what it reads,
   * so after one `anyInput` takes every source in the watched folders.
   */
  async nextChange(anyInput: boolean): Promise<string> {
    const matters = (file: string): boolean => this.files.has(file) || (anyInput && INPUT_FILE.test(file));
    for (;;) {
      const file = [...this.changed].find(matters);
      if (file !== undefined) await sleep(SETTLING_MS);
      this.changed.clear();
      this.runStarted = Date.now();
      if (file !== undefined) return file;
      await new Promise<void>((wake) => {
        this.onChange = wake;
      });
    }
  }

  private notice(file: string): void {
    this.changed.add(file);
    this.onChange();
  }

  private async watchFolder(folder: string): Promise<void> {
    if (this.folders.has(folder)) return;
    this.folders.add(folder);
    const watcher = watch(folder, { depth: 0, ignoreInitial: true, ignorePermissionErrors: true });
    watcher.on('all', (_event, file) => this.notice(file));
    watcher.on('error', (error) => console.error(`${folder}: cannot watch it: ${(error as Error).message}`));
    await once(watcher, 'ready').catch(() => {});
  }
}

function modifiedBetween(file: string, start: number, end: number): boolean {
  try {
    const { mtimeMs } = statSync(file);
    return mtimeMs >= start && mtimeMs <= end;
  } catch {
    return false;
  }
}
