/** The end of `harness exec`, for a person to read. */
import type { Board } from '../board/board.ts';
import { STATUS_BITS } from '../chip/registers.ts';
import { percent } from '../debug/names.ts';
import { hex } from '../isa/memory-map.ts';
import type { FinalState } from '../simulation/final-state.ts';
import { formatSeconds, type Stop } from '../simulation/outcome.ts';
import { nameOf } from '../simulation/transcript/entry.ts';
import { printable } from './wording.ts';

const ENDINGS: Record<Stop, string> = {
  halt: 'halted',
  until: 'stopped',
  limit: 'reached its limit',
  fault: 'faulted',
};

function registerLines({ registers }: FinalState): string[] {
  const show = (label: string, name = label): string => `${label}=${hex(registers[name])}`;
  const accumulators = [0, 1, 2, 3].map((index) => show(`A${index}`, `AC${registers[`AP${index}`]}`));
  const pointers = [0, 1, 2, 3, 4, 5, 6, 7].map((index) => show(`R${index}`));
  const flags = Object.keys(STATUS_BITS).filter((flag) => registers[flag] === 1);
  return [
    [...accumulators, show('MR'), show('PH'), `flags: ${flags.join(' ') || 'none'}`].join(' '),
    pointers.join(' '),
  ];
}

function portLine({ ports }: FinalState): string {
  return Object.entries(ports)
    .map(([name, levels]) => `${name}=${hex(levels, name === 'PG' ? 4 : 2)}`)
    .join(' ');
}

function cpuLine({ measures: { peakLoad, asleepShare, worstLatency } }: FinalState): string {
  return `peak load ${percent(peakLoad)}, asleep ${percent(asleepShare)}, worst latency ${worstLatency} cycles`;
}

function sleepLines({ sleep, measures: { sleepShares } }: FinalState): string[] {
  const shares = Object.entries(sleepShares).map(([depth, share]) => `${depth} ${percent(share)}`);
  return [`${shares.join(', ')}; ${sleep === 'none' ? 'awake' : `in ${sleep} sleep`} at the end`];
}

function soundLine({ audio: { samples, sampleRate } }: FinalState): string {
  return samples === 0 ? 'none' : `${formatSeconds(samples / sampleRate)}, ${samples} samples at ${sampleRate} Hz`;
}

function saidLines({ said }: FinalState): string[] {
  return said.map((entry) => {
    const ending = entry.cut ? ', cut off' : entry.playing ? ', still playing' : '';
    return `${formatSeconds(entry.start)}  ${nameOf(entry)} (${formatSeconds(entry.seconds)}${ending})`;
  });
}

/** `place` names the instruction that the chip would run next. */
export function formatSummary(state: FinalState, board: Board, place: string): string {
  const { stop, seconds, cycles } = state;
  const sections: [label: string, lines: string[]][] = [
    ['registers', registerLines(state)],
    ['ports', [portLine(state)]],
    ['cpu', [cpuLine(state)]],
    ['sleep', sleepLines(state)],
    ['sound', [soundLine(state)]],
    ['said', saidLines(state)],
    ...board.summary,
  ];
  const heading = `${ENDINGS[stop]} after ${formatSeconds(seconds)} (${cycles} cycles) at ${place}`;
  const body = sections.flatMap(([label, lines]) =>
    lines.map((line, index) => `  ${(index === 0 ? label : '').padEnd(11)}${line}`),
  );
  return [heading, ...body].map(printable).join('\n');
}
