import type { Machine } from '../chip/index.ts';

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
    registers: machine.registers,
    cells: cells.join(),
    ram: ram.join(),
    tags: tags.join(''),
    diagnostics: [...machine.diagnostics],
    measures: machine.measures,
  };
}
