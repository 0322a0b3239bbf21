import { writeSync } from 'node:fs';
import { withFileErrors } from '../support/files.ts';

const FLUSH_CHARACTERS = 1 << 16;
const RETRY_MILLISECONDS = 2;

/**
 * Writes lines to a file descriptor, and waits while a pipe is full. A run never returns to the event loop, so a
 * stream would hold a whole trace in memory and learn too late that its reader has gone.
 */
export class LineWriter {
  private pending = '';
  private isClosed = false;

  constructor(
    private readonly descriptor: number,
    private readonly onClosed: () => void,
  ) {}

  write(line: string): void {
    this.pending += `${line}\n`;
    if (this.pending.length >= FLUSH_CHARACTERS) this.flush();
  }

  flush(): void {
    const bytes = Buffer.from(this.pending);
    this.pending = '';
    for (let done = 0; done < bytes.length && !this.isClosed; ) done += this.writeSome(bytes, done);
  }

  private writeSome(bytes: Uint8Array, from: number): number {
    try {
      return writeSync(this.descriptor, bytes, from);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'EAGAIN') {
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MILLISECONDS);
      } else if (code === 'EPIPE') {
        this.isClosed = true;
        this.onClosed();
      } else {
        withFileErrors('the output', 'write', () => {
          throw error;
        });
      }
      return 0;
    }
  }
}
