/** Binds the entries of `expect` to a machine before it runs, and judges them when it has. */
import { recordingToPcm } from '../audio/dac-recording.ts';
import type { Board } from '../board/board.ts';
import { type Machine, TICKS_PER_SECOND } from '../chip/index.ts';
import { describeDataAmbiguity, findData, toSigned, valueFor } from '../debug/places.ts';
import { StackGauge } from '../debug/stack-gauge.ts';
import { hex } from '../isa/memory-map.ts';
import type { Firmware } from '../toolchain/firmware.ts';
import { asBoardSubject, bindBoardSubject } from './board-expectations.ts';
import { chooseReading } from './name-clashes.ts';
import type { Expectation, Measure, Relation, Unit } from './settings/expectations.ts';
import { bindPhraseList } from './transcript/expectations.ts';
import type { TranscriptRecorder } from './transcript/recorder.ts';

/** What an expectation can look at. */
export interface Subjects {
  machine: Machine;
  firmware: Firmware;
  board: Board;
  warn(message: string): void;
  transcript: TranscriptRecorder;
}

/** Gives what was found instead, if the expectation does not hold. */
type Judge = () => string | undefined;
type Of<Kind> = Extract<Expectation, { kind: Kind }>;

const RELATIONS: Record<Relation, <T>(actual: T, wanted: T) => boolean> = {
  '=': (actual, wanted) => actual === wanted,
  '!=': (actual, wanted) => actual !== wanted,
  '<': (actual, wanted) => actual < wanted,
  '<=': (actual, wanted) => actual <= wanted,
  '>': (actual, wanted) => actual > wanted,
  '>=': (actual, wanted) => actual >= wanted,
};

/** `=` compares a measure to this many decimals; a message shows more where these would hide the difference. */
const UNITS: Record<Unit, { suffix: string; decimals: number }> = {
  seconds: { suffix: ' s', decimals: 3 },
  cycles: { suffix: ' cycles', decimals: 0 },
  hertz: { suffix: ' Hz', decimals: 0 },
  percent: { suffix: '%', decimals: 1 },
  words: { suffix: ' words', decimals: 0 },
};

function gauge(measure: Measure, unit: Unit, machine: Machine): () => number {
  switch (measure) {
    case 'length':
      return () => machine.recording.samples.length / recordingToPcm(machine.recording).sampleRate;
    case 'sample_rate':
      return () => (machine.recording.samples.length === 0 ? 0 : recordingToPcm(machine.recording).sampleRate);
    case 'load':
      return () => 100 * machine.measures.peakLoad;
    case 'latency':
      return () => machine.measures.worstLatency;
    case 'asleep':
      return () => 100 * machine.measures.asleepShare;
    case 'elapsed':
      return () => (unit === 'cycles' ? machine.cycles : machine.time / TICKS_PER_SECOND);
    case 'stack': {
      const stack = new StackGauge(machine);
      return () => stack.deepest;
    }
  }
}

function bindMeasure({ measure, amount, relation }: Of<'measure'>, { machine }: Subjects): Judge {
  const read = gauge(measure, amount.unit, machine);
  const { suffix, decimals } = UNITS[amount.unit];
  return () => {
    const actual = read();
    const [rounded, roundedWanted] = [actual, amount.value].map((value) => Number(value.toFixed(decimals)));
    const isEquality = relation === '=' || relation === '!=';
    if (isEquality ? RELATIONS[relation](rounded, roundedWanted) : RELATIONS[relation](actual, amount.value)) return;
    return `${RELATIONS[relation](rounded, amount.value) ? Number(actual.toFixed(7)) : rounded}${suffix}`;
  };
}

function bindValue({ place, value, relation }: Of<'value'>, subjects: Subjects): Judge {
  const { machine, firmware } = subjects;
  const accessor = findData(machine, firmware, place);
  const ambiguity = describeDataAmbiguity(firmware, place);
  if (ambiguity) subjects.warn(ambiguity);
  const wanted = valueFor(accessor, firmware, value);
  const bits = Math.min(accessor.bits, 16);
  // Unsigned, `x<0` could never hold and `x>=0` never fail.
  const testsSign = wanted === 0 && bits >= 8 && (relation === '<' || relation === '>=');
  // An `int` cannot be 0x8000 or more, so such a number stands for its bits.
  const isSigned = wanted < 0 || testsSign || (accessor.signed && wanted < 0x8000);
  return () => {
    const stored = accessor.read();
    const actual = isSigned ? toSigned(accessor, stored) : stored;
    if (RELATIONS[relation](actual, wanted)) return;
    return accessor.bits === 1 ? `${actual}` : `${actual} (${hex(stored, Math.ceil(bits / 4))})`;
  };
}

function bindPart({ name, wanted, relation }: Of<'part'>, { board }: Subjects): Judge {
  const read = board.reader(name);
  return () => (RELATIONS[relation](read(), wanted) ? undefined : read());
}

function bind(expectation: Expectation, subjects: Subjects): Judge {
  switch (expectation.kind) {
    case 'value': {
      const onBoard = asBoardSubject(expectation.place, expectation.value, subjects);
      return onBoard ? bind({ ...expectation, ...onBoard }, subjects) : bindValue(expectation, subjects);
    }
    case 'board':
      return bindBoardSubject(expectation, RELATIONS[expectation.relation], subjects);
    case 'measure':
      return bindMeasure(expectation, subjects);
    case 'part':
      return bindPart(expectation, subjects);
    case 'phrases':
      return bindPhraseList(expectation, expectation.relation === '=', subjects.transcript);
  }
}

/** Throws if the expectation cannot be judged. The function gives the failure in words, or nothing if it holds. */
export function bindExpectation(expectation: Expectation, subjects: Subjects): () => string | undefined {
  const judge = bind(
    chooseReading(expectation, subjects.firmware, (message) => subjects.warn(message)),
    subjects,
  );
  return () => {
    const found = judge();
    return found === undefined ? undefined : `expected ${expectation.text}, but ${expectation.name} is ${found}`;
  };
}

const RATE_TOLERANCE = 0.03;

/** How the DAC's setting departs from the `sample_rate`, `oversample` and `dac_bits` that a case states. */
export function checkDacSetting(
  { recording }: Machine,
  { sampleRate, oversample = 1, dacBits }: { sampleRate?: number; oversample?: number; dacBits?: number },
): string[] {
  if (recording.samples.length === 0) return [];
  const departures: string[] = [];
  const measured = recordingToPcm(recording).sampleRate;
  if (sampleRate !== undefined && Math.abs(measured / (sampleRate * oversample) - 1) > RATE_TOLERANCE) {
    const stated = oversample === 1 ? `${sampleRate} Hz` : `${sampleRate} Hz × ${oversample}`;
    departures.push(`the DAC ran at ${measured} Hz, which is not within 3% of ${stated}`);
  }
  const other = recording.spans.find(({ bits }) => bits !== dacBits);
  if (dacBits !== undefined && other) departures.push(`the DAC ran with ${other.bits} bits, not ${dacBits}`);
  return departures;
}
