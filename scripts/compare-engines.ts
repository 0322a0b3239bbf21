/**
 * `npm run test:engines`: runs every case of the project's suites in the interpreter, and then in the translator as it
 * warms up, in code translated ahead, and with the instruments compiled in. They must agree on the sound, on all
 * registers and RAM at the end, and on what the instruments found and counted. A run that is watched must also agree
 * on the cycle and state of every interrupt and DAC write; one that is not has its DAC periods batched.
 */
import { createHash } from 'node:crypto';
import { isDeepStrictEqual } from 'node:util';
import { CHECKS, type Diagnostic, Translator } from '../src/chip/index.ts';
import { translateFirmware } from '../src/players/prebuilt.ts';
import { BuildCache, Simulation, type SimulationSettings, usualProbes } from '../src/simulation/simulation.ts';
import { readSuites } from '../src/suite/suite-file.ts';
import { packagePath } from '../src/support/package-path.ts';
import { Problems } from '../src/support/problems.ts';
import { heedBranchHints } from '../src/support/v8-flags.ts';
import { attachMeasures, snapshot } from '../src/testing/engine-trace.ts';
import type { Firmware } from '../src/toolchain/index.ts';

heedBranchHints();

class AheadCache extends BuildCache {
  private readonly ahead = new Map<Firmware, Translator>();

  override translator(firmware: Firmware): Translator {
    const translator =
      this.ahead.get(firmware) ?? new Translator({ translation: translateFirmware(firmware, usualProbes(firmware)) });
    this.ahead.set(firmware, translator);
    return translator;
  }
}

interface Method {
  cache: BuildCache;
  engine?: SimulationSettings['engine'];
  watched?: boolean;
  instrumented?: boolean;
}

function historyOf(settings: SimulationSettings, { cache, engine, watched, instrumented }: Method) {
  const simulation = new Simulation({ ...settings, engine, strict: instrumented, randomSeed: 1 }, cache);
  const { machine } = simulation;
  const readMeasures = instrumented ? attachMeasures(machine) : undefined;
  const events = createHash('sha1');
  if (watched) {
    machine.observe({
      interruptTaken: (level) =>
        events.update(`${level}@${machine.cycles}`).update(machine.state.cells).update(machine.state.ram),
      dacWritten: (word) => events.update(`${word}@${machine.cycles}`),
    });
  }
  const { stop } = simulation.run();
  const sound = createHash('sha1').update(machine.recording.samples).digest('hex');
  const isStrict = ({ code }: Diagnostic): boolean => CHECKS[code].strict === true;
  return {
    stop,
    sound,
    said: simulation.said,
    ...snapshot(machine),
    diagnostics: machine.diagnostics.filter((one) => !isStrict(one)),
    ...(watched && { events: events.digest('hex') }),
    ...(instrumented && { strict: machine.diagnostics.filter(isStrict), ...readMeasures?.() }),
  };
}

const problems = new Problems();
const suites = readSuites(
  ['suite', 'clock', 'quiz'].map((name) => packagePath('vectors', `${name}.csv`)),
  problems,
);
problems.throwIfAny();

const [cache, ahead] = [new BuildCache(), new AheadCache()];
const reference: Method = { cache, engine: 'interpreter', watched: true, instrumented: true };
const methods: Method[] = [{ cache, watched: true }, { cache: ahead }, { cache, instrumented: true }];
const cases = suites.flatMap((suite) => suite.cases);
const differing = cases.filter(({ settings }) => {
  const expected = historyOf(settings, reference);
  return methods.some((method) => !isDeepStrictEqual({ ...expected, ...historyOf(settings, method) }, expected));
});

for (const { suite, name } of differing) console.error(`the engines disagree on ${suite}/${name}`);
console.log(`The engines agree on ${cases.length - differing.length} of ${cases.length} cases.`);
process.exitCode = differing.length > 0 ? 1 : 0;
