import type { Bus } from '../bus.ts';
import { STATE_BYTES } from '../core-state.ts';

export class Translator {
  clearedMemory(): ArrayBufferLike {
    return new ArrayBuffer(STATE_BYTES);
  }
  connect(_bus: Bus): void {}
  prepare(_bus: Bus, _breakpoints: ReadonlySet<number>): void {}
  run(_maxCycles: number): boolean {
    return false;
  }
}
