/**
 * `npm run test:engines`: runs every case of the project's suites in the interpreter, in the translator as it warms
 * up, and in code translated ahead. They must agree on the cycle and state of every interrupt, on the cycle of every
 * DAC write, and on all registers and RAM at the end.
 */
import { createHash } from 'node:crypto';
import { Translator } from '../src/chip/index.ts';
import { translateFirmware } from '../src/players/prebuilt.ts';
import { BuildCache, Simulation, type SimulationSettings } from '../src/simulation/simulation.ts';
import { readSuites } from '../src/suite/suite-file.ts';
import { packagePath } from '../src/support/package-path.ts';
import { Problems } from '../src/support/problems.ts';
import { snapshot } from '../src/testing/engine-trace.ts';
import type { Firmware } from '../src/toolchain/index.ts';

class AheadCache extends BuildCache {
  private readonly ahead = new Map<Firmware, Translator>();

  override translator(firmware: Firmware): Translator {
    const translator = this.ahead.get(firmware) ?? new Translator({ translation: translateFirmware(firmware) });
    this.ahead.set(firmware, translator);
    return translator;
  }
}

function historyOf(settings: SimulationSettings, cache: BuildCache): string {
  const simulation = new Simulation(settings, cache);
  const { machine } = simulation;
  const hash = createHash('sha1');
  machine.observe({
    interruptTaken: (level) =>
      hash.update(`${level}@${machine.cycles}`).update(machine.state.cells).update(machine.state.ram),
    dacWritten: (word) => hash.update(`${word}@${machine.cycles}`),
  });
  const { stop } = simulation.run();
  return hash.update(JSON.stringify([stop, snapshot(machine)])).digest('hex');
}

const problems = new Problems();
const suites = readSuites(
  ['suite', 'clock', 'quiz'].map((name) => packagePath('vectors', `${name}.csv`)),
  problems,
);
problems.throwIfAny();

const caches = [new BuildCache(), new AheadCache()];
const cases = suites.flatMap((suite) => suite.cases);
const differing = cases.filter((testCase) => {
  // An expectation on the stack would bring the interpreter in.
  const settings = { ...testCase.settings, expect: [], randomSeed: 1 };
  const expected = historyOf({ ...settings, engine: 'interpreter' }, caches[0]);
  return caches.some((cache) => historyOf(settings, cache) !== expected);
});

for (const { suite, name } of differing) console.error(`the engines disagree on ${suite}/${name}`);
console.log(`The engines agree on ${cases.length - differing.length} of ${cases.length} cases.`);
process.exitCode = differing.length > 0 ? 1 : 0;
