/** Ending well when the user, or the reader of the output, has had enough. */
import { constants } from 'node:os';

/** Exits with the status that a shell gives to a process which this signal killed. */
export function exitAsIfKilled(signal: 'SIGINT' | 'SIGTERM' | 'SIGHUP' | 'SIGPIPE'): never {
  process.exit(128 + (constants.signals[signal] ?? 13));
}

/** A handler runs only between synchronous steps, so with one in place no file is left half written. */
export function onInterrupt(tidy: () => void): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => {
      tidy();
      exitAsIfKilled(signal);
    });
  }
}

/** Calls `react` in place of a crash when the reader of the output has gone, as `head` does. */
export function onClosedPipe(react: () => void): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE') throw error;
      react();
    });
  }
}
