/** The peer: avr8js running lattice.c on an ATmega328P. Needs Debian's gcc-avr and avr-libc. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { AVRIOPort, AVRTimer, avrInstruction, CPU, portDConfig, timer1Config } from 'avr8js';
import { packagePath } from '../../src/support/package-path.ts';

const FLASH_BYTES = 0x8000;
const CYCLES_PER_RUN = 16_000_000;

function buildLattice(folder: string): Uint16Array {
  const [elf, image] = [join(folder, 'lattice.elf'), join(folder, 'lattice.bin')];
  try {
    execFileSync('avr-gcc', ['-mmcu=atmega328p', '-O2', '-o', elf, packagePath('scripts/bench/lattice.c')]);
  } catch (cause) {
    throw new Error('the peer is built with avr-gcc: apt-get install gcc-avr avr-libc', { cause });
  }
  execFileSync('avr-objcopy', ['-O', 'binary', elf, image]);
  const flash = new Uint8Array(FLASH_BYTES);
  flash.set(readFileSync(image));
  return new Uint16Array(flash.buffer);
}

/** Returns a function that runs one emulated second, and gives the cycles that it executed. */
export function avrWorkload(folder: string): () => number {
  const flash = buildLattice(folder);
  return () => {
    const cpu = new CPU(flash);
    let portChanges = 0;
    new AVRTimer(cpu, timer1Config);
    new AVRIOPort(cpu, portDConfig).addListener(() => portChanges++);
    while (cpu.cycles < CYCLES_PER_RUN) {
      avrInstruction(cpu);
      cpu.tick();
    }
    if (portChanges < 4000) throw new Error(`the peer played only ${portChanges} samples`);
    return cpu.cycles;
  };
}
