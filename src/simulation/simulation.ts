import { Problems } from '../support/problems.ts';
import type { Firmware } from '../toolchain/firmware.ts';
import { BuildCache } from './build-cache.ts';
import { ChipRun, type Outcome, type RunInputs } from './chip-run.ts';
import { loadProgram } from './program.ts';
import type { SimulationSettings } from './settings/settings.ts';

export { BuildCache, type Outcome, type SimulationSettings };

/** Reads the files that the settings name. Without the firmware or the board no name can be checked, so that throws. */
export function loadInputs(settings: SimulationSettings, cache: BuildCache, problems: Problems): RunInputs {
  const { board: boardFile, stimulus: file, engine } = settings;
  const program = loadProgram(settings, cache, problems);
  const stimulus = file ? problems.attempt(() => cache.stimulus(file), {}, 'stimulus') : undefined;
  const board = boardFile ? problems.attempt(() => cache.board(boardFile), {}, 'board') : undefined;
  if (!program || (boardFile && !board)) throw problems.toError();
  return {
    program,
    board,
    stimulus,
    translator: engine === 'interpreter' ? undefined : cache.translator(program.firmware),
  };
}

/** A run whose inputs are files. `run`, `exec`, `preview` and the library all go through here. */
export class Simulation extends ChipRun {
  /** Throws an `InputError` with everything that is wrong with `settings` and the files they name. */
  constructor(settings: SimulationSettings, cache = new BuildCache()) {
    const problems = new Problems();
    super(settings, loadInputs(settings, cache, problems), problems);
  }
}

/** The instructions at which every run of this firmware has a probe. */
export function usualProbes(firmware: Firmware): number[] {
  return [...new Simulation({ firmware, engine: 'interpreter' }).machine.probes.addresses];
}
