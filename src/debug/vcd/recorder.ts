/** Records the pins, the interrupts and the DAC as they change. */
import type { Machine } from '../../chip/index.ts';
import { portWidth } from '../../chip/peripherals/pins.ts';
import type { DacSetting } from '../../chip/recording.ts';

/** Wires that change together. Bit n of the group's value is the level of wire n. */
export interface WireGroup {
  readonly scope: string;
  readonly wires: readonly string[];
}

export interface Change {
  /** In ticks. */
  readonly time: number;
  readonly group: number;
  readonly value: number;
}

/** About two minutes of speech, in 100 MB. */
const MAX_CHANGES = 1 << 23;
const CHUNK_CHANGES = 1 << 14;
const GROUP_SHIFT = 24;

const DAC_BITS = 10;
const DAC_SIGN = 1 << DAC_BITS;
/** Above the wires, the value of the DAC's group holds the number of its setting. */
const SETTING_SHIFT = DAC_BITS + 1;

const numbered = (count: number, name: (index: number) => string): string[] =>
  Array.from({ length: count }, (_, index) => name(index));

export class WaveRecorder {
  readonly groups: WireGroup[] = [];
  readonly dacGroup: number;
  /** The time of the first change that there was no room for. */
  fullAt: number | undefined;
  private readonly chunks: { times: Float64Array; entries: Int32Array }[] = [];
  private count = 0;
  private readonly settings: DacSetting[] = [];

  constructor(private readonly machine: Machine) {
    const { pins, device } = machine;
    const ports = device.ports.map((port) => {
      const wires = numbered(portWidth(port), (pin) => `P${port}${pin}`);
      return this.addGroup('pins', wires, pins.levels(port));
    });
    pins.listen((port, levels) => this.add(ports[device.ports.indexOf(port)], levels));

    const flags = this.addGroup(
      'interrupts',
      numbered(8, (level) => `INT${level}_FLAG`),
      machine.interruptFlags,
    );
    const handlers = this.addGroup(
      'interrupts',
      numbered(8, (level) => `INT${level}_HANDLER`),
      0,
    );
    const asleep = this.addGroup('cpu', ['ASLEEP'], Number(machine.asleep));
    const dacWrite = this.addGroup('dac', ['DAC_WRITE'], 0);
    this.dacGroup = this.addGroup('dac', [...numbered(DAC_BITS, (bit) => `DAC${bit}`), 'DAC_SIGN'], 0);

    const noteHandlers = ({ level }: { level: number | undefined }): void => {
      if (level === undefined) return;
      const active = machine.calls.frames.reduce(
        (bits, one) => (one.level === undefined ? bits : bits | (1 << one.level)),
        0,
      );
      this.add(handlers, active);
    };
    machine.calls.observe({ frameEntered: noteHandlers, frameLeft: noteHandlers });
    let writes = 0;
    machine.observe({
      interruptFlagsChanged: (value) => this.add(flags, value),
      sleepChanged: (value) => this.add(asleep, Number(value)),
      dacWritten: () => this.add(dacWrite, ++writes & 1),
      dacLevelChanged: (pulses, setting) => this.add(this.dacGroup, this.packLevel(pulses, setting)),
    });
  }

  *changes(): Iterable<Change> {
    for (let index = 0; index < this.count; index++) {
      const { times, entries } = this.chunks[Math.floor(index / CHUNK_CHANGES)];
      const entry = entries[index % CHUNK_CHANGES];
      yield { time: times[index % CHUNK_CHANGES], group: entry >> GROUP_SHIFT, value: entry % (1 << GROUP_SHIFT) };
    }
  }

  /** What a value of `dacGroup` stands for. There is no setting before the DAC first starts. */
  dacLevel(value: number): { pulses: number; setting: DacSetting | undefined } {
    const magnitude = value % DAC_SIGN;
    return { pulses: value & DAC_SIGN ? -magnitude : magnitude, setting: this.settings[value >> SETTING_SHIFT] };
  }

  private packLevel(pulses: number, setting: DacSetting): number {
    let index = this.settings.findLastIndex(
      ({ bits, pdmRate }) => bits === setting.bits && pdmRate === setting.pdmRate,
    );
    if (index < 0) index = this.settings.push(setting) - 1;
    return (index << SETTING_SHIFT) | (pulses < 0 ? DAC_SIGN : 0) | Math.abs(pulses);
  }

  private addGroup(scope: string, wires: string[], value: number): number {
    const group = this.groups.push({ scope, wires }) - 1;
    this.add(group, value);
    return group;
  }

  private add(group: number, value: number): void {
    const { time } = this.machine;
    if (this.count === MAX_CHANGES) {
      this.fullAt ??= time;
      return;
    }
    const index = this.count++ % CHUNK_CHANGES;
    if (index === 0)
      this.chunks.push({ times: new Float64Array(CHUNK_CHANGES), entries: new Int32Array(CHUNK_CHANGES) });
    const chunk = this.chunks[this.chunks.length - 1];
    chunk.times[index] = time;
    chunk.entries[index] = (group << GROUP_SHIFT) | value;
  }
}
