/** The speed of the emulator itself, in a warm process. */
import { join } from 'node:path';
import { Recorder } from '../../src/chip/recording.ts';
import { parseAssignment } from '../../src/simulation/settings/entries.ts';
import { BuildCache, Simulation, type SimulationSettings } from '../../src/simulation/simulation.ts';
import { checkSound, goldenContent } from '../../src/suite/check-sound.ts';
import { filesWithStem } from '../../src/suite/file-names.ts';
import { recordGolden } from '../../src/suite/goldens.ts';
import { packagePath } from '../../src/support/package-path.ts';
import { avrWorkload } from './speed-peer.ts';
import { against, type Figure, race } from './speed-timing.ts';

const WARM_UP_RUNS = 30;
const ROUNDS = 9;
/** Short workloads run this often in a round. */
const RUNS = 10;

const cache = new BuildCache();

interface Workload {
  /** Sets up a machine and runs it, `RUNS` times. */
  readonly repeat: () => void;
  readonly once: () => Simulation;
  /** Of one run: cycles neither slept nor skipped, and emulated time. */
  readonly executedCycles: number;
  readonly seconds: number;
}

function workload(settings: SimulationSettings, warmUpRuns = WARM_UP_RUNS): Workload {
  let seconds = 0;
  const once = (): Simulation => {
    const simulation = new Simulation(settings, cache);
    const outcome = simulation.run();
    if (outcome.failures.length > 0) throw new Error(outcome.failures[0].message);
    seconds = outcome.seconds;
    return simulation;
  };
  const translator = cache.translator(once().firmware);
  for (let run = 0; run < warmUpRuns; run++) once();
  const skippedBefore = translator.statistics.skippedCycles;
  const { awakeCycles } = once().machine.measures;
  const executedCycles = awakeCycles - (translator.statistics.skippedCycles - skippedBefore);
  const repeat = (): void => {
    for (let run = 0; run < RUNS; run++) once();
  };
  return { repeat, once, executedCycles, seconds };
}

function speaking(player: string, vector: string): SimulationSettings {
  return { firmware: player, speech: [packagePath('vectors', `${vector}.qfm`)] };
}

function benchFirmware(name: string, seconds: number): SimulationSettings {
  return { firmware: packagePath('scripts', 'bench', name), duration: { seconds } };
}

function millions(perSecond: number): string {
  return `${Math.round(perSecond / 1e6).toLocaleString('en')} million`;
}

export function* againstPeer(folder: string): Generator<Figure> {
  const avr = avrWorkload(folder);
  const avrCycles = avr();
  const loads = {
    'CELP player': workload(speaking('celp', 'celp-4800')),
    'MELP player': workload(speaking('melp', 'melp-2400')),
    'Never-idle lattice filter': workload(benchFirmware('lattice.asm', 1)),
  };
  const repeats = Object.fromEntries(Object.entries(loads).map(([name, { repeat }]) => [name, repeat]));
  const seconds = race<string>(ROUNDS, { avr, ...repeats });
  const peerSpeed = avrCycles / seconds.avr;
  yield { measure: 'avr8js on lattice.c, cycles a second', result: millions(peerSpeed) };
  for (const [name, { executedCycles }] of Object.entries(loads)) {
    const speed = (RUNS * executedCycles) / seconds[name];
    const ratio = speed / peerSpeed;
    yield {
      measure: `${name}, executed cycles a second`,
      result: `${millions(speed)}, ${ratio.toFixed(1)}× avr8js`,
    };
  }
}

export function* waiting(): Generator<Figure> {
  const hour = workload(benchFirmware('sleeper.asm', 3600.5));
  if (hour.once().machine.get('R0') !== 3600) throw new Error('the sleeper lost count');
  const speech = workload(speaking('celp', 'celp-4800'));
  const seconds = race(ROUNDS, { hour: hour.repeat, speech: speech.repeat });
  const ratio = seconds.hour / ((seconds.speech * 10) / speech.seconds);
  yield {
    measure: 'An hour asleep between 1 Hz interrupts, against ten seconds of CELP',
    result: `${ratio.toFixed(2)}×`,
  };

  const poll = (way: string): Workload['repeat'] =>
    workload({ ...benchFirmware('polling.asm', 10), set: [parseAssignment(`way=${way}`)] }, 3).repeat;
  const ways = { port_a: 'port A', by_call: 'a port through a call', keypad: 'a keypad, row by row' };
  const polled = race<string>(5, Object.fromEntries(['port_b', ...Object.keys(ways)].map((way) => [way, poll(way)])));
  for (const [way, title] of Object.entries(ways)) {
    yield {
      measure: `Ten seconds of polling ${title}, against port B`,
      result: against(polled[way] / RUNS, polled.port_b / RUNS),
    };
  }
}

/** Recording happens inside the run, so its cost is found by doing it again. */
export function* soundShare(folder: string): Generator<Figure> {
  const celp = workload(speaking('celp', 'celp-4800'));
  const { machine, transcript } = celp.once();
  const { recording } = machine;
  const sound = { recording, entries: transcript.entries };
  const files = filesWithStem(join(folder, 'share'));
  recordGolden(files, goldenContent(sound));
  const check = (): void => {
    if (checkSound(sound, files).failures.length > 0) throw new Error('the sound differs from itself');
  };
  const record = (): void => {
    const recorder = new Recorder(() => {});
    for (let index = 0; index < recording.samples.length; index++)
      recorder.add(recording.samples[index], recording.spans[0]);
  };
  const seconds = race(101, { run: celp.once, check, record });
  const share = (seconds.check + seconds.record) / (seconds.run + seconds.check);
  yield {
    measure: 'Making and checking WAV and PDM, as a share of a CELP case',
    result: `${(100 * share).toFixed(1)}%`,
  };
}

export function* realTime(): Generator<Figure> {
  const vectors = { celp: 'celp-4800', melp: 'melp-2400', lpc: 'lpc-2000', adpcm: 'adpcm', pcm: 'pcm' };
  for (const [player, vector] of Object.entries(vectors)) {
    const translated = workload(speaking(player, vector));
    const interpreted = workload({ ...speaking(player, vector), engine: 'interpreter' }, 0);
    const seconds = race(3, { translated: translated.repeat, interpreted: interpreted.once });
    const [fast, slow] = [RUNS / seconds.translated, 1 / seconds.interpreted].map((runs) =>
      Math.round(runs * translated.seconds),
    );
    yield { measure: `${player.toUpperCase()} against real time`, result: `${fast}× (interpreter: ${slow}×)` };
  }
}
