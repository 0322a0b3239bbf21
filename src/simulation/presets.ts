/** The values that `set` and the library's `write` put into the chip. They outlast the bundled start-up code. */
import { type Machine, REGISTER_NAMES, type RunLimits, type Stop } from '../chip/index.ts';
import { instructionAt } from '../chip/program.ts';
import { describeDataAmbiguity, findData, valueFor } from '../debug/places.ts';
import type { Firmware } from '../toolchain/firmware.ts';
import { type Place, spelledExactly } from '../toolchain/places.ts';
import { OverwriteWatch } from './overwrite-watch.ts';

/**
 * The stages of the bundled start-up code: reset, `main` with RAM cleared, and in C-- the point at which the variables
 * have their initial values, if `main` begins by copying them. None for firmware that starts itself.
 */
function startUpStages(firmware: Firmware): number[] {
  const { symbols, rom } = firmware;
  const [start, main, initialise] = ['__start', '_main', '__initialise'].map((name) => symbols.get(name)?.value);
  if (start === undefined || main === undefined) {
    const init = spelledExactly(firmware, 'init').find(({ bundled }) => bundled);
    const assemblyMain = symbols.get('main');
    return init && assemblyMain ? [init.value, assemblyMain.value] : [];
  }
  let first = main;
  while (instructionAt(rom, first)?.operation === 'clearMode') first++;
  const copies = instructionAt(rom, first)?.operation === 'call' && rom[first + 1] === initialise;
  return copies ? [start, main, first + 2] : [start, main];
}

export class Presets {
  /** The stages that are still to come, at each of which `writes` are made again. */
  private stages: number[] = [];
  private writes: (() => void)[] = [];
  private watch?: OverwriteWatch;

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
  ) {}

  /** Gives a warning if the value may not be where, or last as long as, the user means. An `entry` of `set` is watched. */
  assign(place: Place, value: string | number, entry?: string): string | undefined {
    const { machine, firmware } = this;
    const accessor = findData(machine, firmware, place);
    const number = valueFor(accessor, firmware, value);
    const stages = startUpStages(firmware);
    const stage = stages.indexOf(machine.pc);
    accessor.write(number);

    const isInRam = accessor.ram !== undefined || ('base' in place && place.space === 'tag');
    if (isInRam && stage >= 0) this.stages = stages.slice(stage + 1);
    if (isInRam && this.stages.length > 0) this.writes.push(() => accessor.write(number));
    if (entry !== undefined && accessor.ram) {
      this.watch ??= new OverwriteWatch(machine, () => this.stages.length > 0);
      this.watch.add(entry, accessor, accessor.ram.address);
    }
    const register = place.text.toUpperCase();
    const isCleared = stage === 0 && !accessor.ram && register !== 'PC' && REGISTER_NAMES.includes(register);
    return isCleared ? 'the start-up code clears it before main' : describeDataAmbiguity(firmware, place);
  }

  /** Like `run` with these limits, but pauses at each stage that is to come. */
  runThrough(limits: Required<RunLimits>, run: (limits: Required<RunLimits>) => Stop): Stop {
    const goals = [...limits.breakpoints];
    while (this.stages.length > 0) {
      const stop = run({ ...limits, breakpoints: [...goals, this.stages[0]] });
      if (stop !== 'until' || this.machine.pc !== this.stages[0]) return stop;
      for (const write of this.writes) write();
      this.stages.shift();
      if (goals.includes(this.machine.pc)) return stop;
    }
    this.writes = [];
    return run(limits);
  }
}
