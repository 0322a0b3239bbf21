import * as Cell from './cells.ts';
import type { CoreState } from './core-state.ts';
import type { Peripherals } from './peripherals/peripherals.ts';
import { REGISTERS } from './registers.ts';

/** 16-bit values from a hashed counter, the same on every host. */
function randomWords(seed: number): () => number {
  let counter = Math.imul(seed, 0x2545f491);
  return () => {
    counter = (counter + 0x9e3779b9) | 0;
    const mixed = Math.imul(counter ^ (counter >>> 16), 0x85ebca6b);
    return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) >>> 16;
  };
}

/** Fills everything that is undefined at power-up with noise, to expose firmware that relies on it. */
export function randomize({ cells, ram, tags }: CoreState, peripherals: Peripherals, seed: number): void {
  const next = randomWords(seed);
  for (const { cell, mask } of REGISTERS.values()) cells[cell] = next() & mask;
  cells[Cell.HP] = next() & 31;
  cells[Cell.PH_SPENT] = next() & 1;
  for (let word = 0; word < ram.length; word++) {
    ram[word] = next();
    tags[word] = next() & 1;
  }
  for (const port of peripherals.ioPorts.values()) port.writeData(next());
  peripherals.writeInterruptFlags(next());
}
