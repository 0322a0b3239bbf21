import fc from 'fast-check';
import { expect, test } from 'vitest';
import { attachInstruments, logEvents, snapshot } from '../../testing/engine-trace.ts';
import { genes, IDLE, romOf, romOfLoop, scaffold, shortLoops } from '../../testing/random-programs.ts';
import { Machine, Translator } from '../index.ts';

const RUNS = Number(process.env.AGREEMENT_RUNS ?? 200);
const SEED = Number(process.env.AGREEMENT_SEED ?? 50614);

const setups = fc.record({
  seed: fc.nat(),
  instrumented: fc.boolean(),
  // Periods that share no factor with a loop bring an interrupt to each of its boundaries in turn.
  periods: fc.tuple(fc.integer({ min: 25, max: 400 }), fc.integer({ min: 100, max: 3000 })),
  pointers: fc.array(fc.nat(0x3ff), { minLength: 7, maxLength: 7 }),
  str: fc.oneof(fc.nat(2), fc.nat(40)),
  stops: fc.array(fc.integer({ min: 1, max: 2500 }), { minLength: 2, maxLength: 4 }),
});

function history(rom, { seed, instrumented, observed = true, periods, pointers, str, stops }, translator?) {
  const machine = new Machine({ rom, randomSeed: seed, translator });
  const readInstruments = instrumented ? attachInstruments(machine, scaffold) : () => ({});
  for (const [index, value] of pointers.entries())
    machine.set(`R${index}`, index === 4 || index === 5 ? value % 8 : value);
  machine.set('STR', str);
  machine.set('ram:0x278', periods[0]);
  machine.set('ram:0x279', periods[1]);
  machine.at(100_000, () => machine.pins.drive('PD', seed & 0xff));
  const events = observed ? logEvents(machine) : [];
  let maxCycles = 0;
  const states = stops.map((cycles) => {
    maxCycles += cycles;
    return { stop: machine.run({ maxCycles }), ...snapshot(machine) };
  });
  return { ...readInstruments(), states, events, samples: [...machine.recording.samples] };
}

test.each([
  ['at first sight', 0],
  ['once it is warm', 1],
])('random programs run as in the interpreter when code is translated %s', { timeout: 0 }, (_, threshold) => {
  const translator = new Translator({ threshold });
  let cycles = 0;
  fc.assert(
    fc.property(genes, fc.boolean(), setups, (body, protects, setup) => {
      const rom = romOf(body, protects);
      const expected = history(rom, setup);
      expect(history(rom, setup, translator)).toEqual(expected);
      cycles += expected.states.at(-1).cycles;
    }),
    { seed: SEED + threshold, numRuns: RUNS },
  );
  // Agreement would be empty if the translator had left the work to the interpreter.
  expect(translator.statistics.executedCycles).toBeGreaterThan(cycles / 3);
});

test.each([
  ['too briefly to be watched', 3 * RUNS, (cycles) => 50 + (cycles % 200)],
  ['for long enough to be seen to repeat', RUNS / 2, (cycles) => 2500 + cycles],
])('short loops that run %s do as in the interpreter', { timeout: 0 }, (_, numRuns, lengthOf) => {
  const translator = new Translator({ threshold: 0 });
  fc.assert(
    fc.property(shortLoops, setups, (lines, setup) => {
      const rom = romOfLoop(lines);
      const quiet = { ...setup, periods: [4000, 30_000], stops: setup.stops.slice(0, 2).map(lengthOf) };
      expect(history(rom, quiet, translator)).toEqual(history(rom, quiet));
    }),
    { seed: SEED, numRuns },
  );
  expect(translator.statistics.skippedCycles).toBeGreaterThan(0);
});

test('random programs that sleep run as in the interpreter when DAC periods are batched', { timeout: 0 }, () => {
  const translator = new Translator({ threshold: 0 });
  const slowPeriods = fc.tuple(fc.integer({ min: 300, max: 3000 }), fc.constant(0xffff));
  fc.assert(
    fc.property(genes, fc.nat(8), slowPeriods, setups, (body, length, periods, setup) => {
      const rom = romOf([...body.slice(0, length), IDLE, ...body.slice(length, 2 * length)], false);
      const unobserved = { ...setup, periods, observed: false };
      expect(history(rom, unobserved, translator)).toEqual(history(rom, unobserved));
    }),
    { seed: SEED, numRuns: RUNS },
  );
  expect(translator.statistics.sleptCycles).toBeGreaterThan(100 * RUNS);
});
