/** What the transcript costs: the same machine with and without a recorder, whose entries are read at the end. */
import { Machine, Translator } from '../../src/chip/index.ts';
import { BuildCache, loadInputs } from '../../src/simulation/simulation.ts';
import { TranscriptRecorder } from '../../src/simulation/transcript/recorder.ts';
import { packagePath } from '../../src/support/package-path.ts';
import { Problems } from '../../src/support/problems.ts';
import { type Figure, race } from './speed-timing.ts';

const ROUNDS = 151;
/** PCM reads the most speech for the least work, so it is the worst case. */
const PLAYERS = { pcm: Array(8).fill('pcm'), celp: ['celp-4800'] };

export function* transcriptCost(): Generator<Figure> {
  for (const [firmware, vectors] of Object.entries(PLAYERS)) {
    const speech = vectors.map((name) => packagePath('vectors', `${name}.qfm`));
    const { program } = loadInputs({ firmware, speech }, new BuildCache(), new Problems());
    // Each side has a translator of its own, so that only one has the probes in its code.
    const runner = (records: boolean): (() => unknown) => {
      const translator = new Translator();
      return () => {
        const machine = new Machine({ rom: program.rom, translator });
        const transcript = records ? new TranscriptRecorder(machine, program) : undefined;
        machine.run();
        return transcript?.entries;
      };
    };
    const seconds = race(ROUNDS, { bare: runner(false), recorded: runner(true) });
    yield {
      measure: `The ${firmware.toUpperCase()} player with its transcript, against the bare chip`,
      result: `${(seconds.recorded / seconds.bare).toFixed(3)}×`,
    };
  }
}
