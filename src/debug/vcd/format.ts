/**
 * Value Change Dump (IEEE 1364). It uses single wires and one real number, since the sigrok library that PulseView
 * comes with stops reading at a vector.
 */
import { driveAt, modulatePeriod } from '../../audio/pdm/modulator.ts';
import { TICKS_PER_SECOND } from '../../chip/index.ts';
import type { DacSetting } from '../../chip/recording.ts';
import { type HeardPhrase, mergeChanges, phraseWires } from './phrases.ts';
import type { Change, WaveRecorder, WireGroup } from './recorder.ts';

/** 10 ns: a quarter of the shortest pulse at the rated clock. */
const STEPS_PER_SECOND = 1e8;
const PIECE_LINES = 1 << 13;
const LEVEL_ID = 'level';
const PULSE_WIRES: WireGroup = { scope: 'dac', wires: ['DAC_P', 'DAC_M'] };

const idOf = (group: number, wire: number): string =>
  (group < 26 ? String.fromCharCode(0x41 + group) : `G${group}`) + String.fromCharCode(0x61 + wire);

/** The file in pieces. It lasts until `endTime`, in ticks. */
export function* vcdPieces(
  recorder: WaveRecorder,
  endTime: number,
  withPulses: boolean,
  said: readonly HeardPhrase[],
): Iterable<Uint8Array> {
  const encoder = new TextEncoder();
  let lines: string[] = [];
  for (const line of vcdLines(recorder, recorder.fullAt ?? endTime, withPulses, said)) {
    if (lines.push(line) < PIECE_LINES) continue;
    yield encoder.encode(`${lines.join('\n')}\n`);
    lines = [];
  }
  yield encoder.encode(lines.map((line) => `${line}\n`).join(''));
}

function* vcdLines(
  recorder: WaveRecorder,
  endTime: number,
  withPulses: boolean,
  said: readonly HeardPhrase[],
): Iterable<string> {
  const ofChip = withPulses ? [...recorder.groups, PULSE_WIRES] : recorder.groups;
  const phrases = phraseWires(said, ofChip.length);
  const groups = [...ofChip, ...phrases.groups];
  const changes = withPulses ? changesWithPulses(recorder, endTime) : recorder.changes();
  yield* header(groups);
  const stepOf = (time: number): number => Math.round((time / TICKS_PER_SECOND) * STEPS_PER_SECOND);
  const values: (number | undefined)[] = [];
  let step = -1;
  for (const { time, group, value } of mergeChanges(changes, phrases.changes, endTime)) {
    const old = values[group];
    if (value === old) continue;
    values[group] = value;
    if (stepOf(time) > step) {
      step = stepOf(time);
      yield `#${step}`;
    }
    for (let wire = 0; wire < groups[group].wires.length; wire++) {
      if (old === undefined || ((value ^ old) >> wire) & 1) yield `${(value >> wire) & 1}${idOf(group, wire)}`;
    }
    if (group !== recorder.dacGroup) continue;
    const { pulses, setting } = recorder.dacLevel(value);
    yield `r${setting ? pulses / 2 ** setting.bits : 0} ${LEVEL_ID}`;
  }
  // A viewer shows a value only up to the last time in the file.
  yield `#${Math.max(stepOf(endTime), step + 1)}`;
}

function* header(groups: readonly WireGroup[]): Iterable<string> {
  yield* ['$version msp50-harness $end', '$timescale 10 ns $end', '$scope module msp50 $end'];
  for (const scope of new Set(groups.map((group) => group.scope))) {
    yield `$scope module ${scope} $end`;
    for (const [group, { scope: home, wires }] of groups.entries()) {
      if (home === scope) yield* wires.map((name, wire) => `$var wire 1 ${idOf(group, wire)} ${name} $end`);
    }
    if (scope === 'dac') yield `$var real 64 ${LEVEL_ID} DAC_LEVEL $end`;
    yield '$upscope $end';
  }
  yield* ['$upscope $end', '$enddefinitions $end'];
}

/** The recorded changes, with the pulses of each DAC period among them as one more group. */
function* changesWithPulses(recorder: WaveRecorder, endTime: number): Iterable<Change> {
  const group = recorder.groups.length;
  let coming: Change[] = [];
  function* pulsesBefore(time: number): Iterable<Change> {
    while (coming.length > 0 && coming[coming.length - 1].time < time) yield coming.pop() as Change;
  }
  for (const change of recorder.changes()) {
    yield* pulsesBefore(change.time);
    yield change;
    if (change.group !== recorder.dacGroup) continue;
    const { pulses, setting } = recorder.dacLevel(change.value);
    // No period opens with a pulse, so the pins are low at its start.
    yield { time: change.time, group, value: 0 };
    coming = setting ? pulseEdges(change.time, group, pulses, setting).reverse() : [];
  }
  yield* pulsesBefore(endTime);
}

function pulseEdges(start: number, group: number, pulses: number, { bits, pdmRate }: DacSetting): Change[] {
  const stream = modulatePeriod(pulses, bits);
  const slots = 1 << bits;
  const edges: Change[] = [];
  let drive = 0;
  for (let slot = 0; slot <= slots; slot++) {
    const next = slot < slots ? driveAt(stream, slot) : 0;
    if (next === drive) continue;
    drive = next;
    edges.push({ time: start + (slot * TICKS_PER_SECOND) / pdmRate, group, value: drive < 0 ? 0b10 : drive });
  }
  return edges;
}
