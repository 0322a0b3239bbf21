import type { Machine } from '../chip/index.ts';
import { StackGauge } from '../debug/stack-gauge.ts';
import { attachStrictChecks } from '../debug/strict/index.ts';
import type { Firmware } from '../toolchain/index.ts';

/** Logs the cycle and state of each interrupt, and the cycle of each DAC write, through hooks that both engines serve. */
export function logEvents(machine: Machine): string[] {
  const log: string[] = [];
  machine.observe({
    interruptTaken: (level) => log.push(`INT${level} at ${machine.cycles}: ${machine.state.cells.join()}`),
    dacWritten: (word) => log.push(`DAC ${word} at ${machine.cycles}`),
  });
  return log;
}

/** All that the two engines must agree on, hidden state included. */
export function snapshot(machine: Machine): object {
  const { cells, ram, tags } = machine.state;
  return {
    cycles: machine.cycles,
    time: machine.time,
    interruptFlags: machine.interruptFlags,
    registers: machine.registers,
    cells: cells.join(),
    ram: ram.join(),
    tags: tags.join(''),
    calls: machine.calls.frames,
    diagnostics: structuredClone(machine.diagnostics),
    measures: machine.measures,
  };
}

/** Attaches a stack gauge and the instruction counts, and gives a way to read them. */
export function attachMeasures(machine: Machine): () => object {
  const gauge = new StackGauge(machine);
  const counts = machine.countInstructions();
  const used = (array: Float64Array): string[] => {
    const entries: string[] = [];
    for (let pc = 0; pc < array.length; pc++) if (array[pc] !== 0) entries.push(`${pc}:${array[pc]}`);
    return entries;
  };
  return () => ({ stack: gauge.deepest, runs: used(counts.runs), taken: used(counts.taken) });
}

/** The same with the strict checks. */
export function attachInstruments(machine: Machine, firmware: Firmware): () => object {
  attachStrictChecks(machine, firmware);
  return attachMeasures(machine);
}
