import { type BuildCache, Simulation, type SimulationSettings } from '../../simulation/simulation.ts';
import type { TranscribedSound } from './transcribed-sound.ts';

const soundOf = ({ machine, transcript }: Simulation): TranscribedSound => ({
  recording: machine.recording,
  entries: transcript.entries,
});

/** The sound of a finished run, which can be run again from `settings` with other lengths of its phrases. */
export function transcribedSound(
  finished: Simulation,
  settings: SimulationSettings,
  cache: BuildCache,
): TranscribedSound {
  return {
    ...soundOf(finished),
    rerun(lengths) {
      const control = new Simulation(settings, cache);
      return control.transcript.impose(lengths) && control.run().stop !== 'fault' ? soundOf(control) : undefined;
    },
  };
}
