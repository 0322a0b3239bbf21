/** A C-- handler's interrupt that comes during another waits in RAM, where the chip's own check cannot see it lost. */
import type { Machine } from '../chip/index.ts';
import { INTERRUPT_SOURCES } from '../chip/peripherals/interrupts.ts';
import type { Firmware } from '../toolchain/firmware.ts';
import { librarySymbols } from './library-symbols.ts';

export function watchDeferredInterrupts(machine: Machine, firmware: Firmware): void {
  const found = librarySymbols(firmware, 'interrupts.asm', ['__interrupt_defer', '__interrupts_waiting']);
  if (!found) return;
  const [defer, waiting] = found;
  machine.probes.onReach(defer, () => {
    const { level, from } = machine.calls.frames.at(-1) ?? {};
    if (level === undefined || ((machine.state.ram[waiting / 2] >> level) & 1) === 0) return;
    const source = INTERRUPT_SOURCES[level];
    const message = (): string =>
      `INT${level} (${source}) came again while it waited for a C-- handler to return, so one was lost`;
    machine.report('lost-interrupt', message, from, source);
  });
}
