/** A chip on the bench: a few lines of assembly, on either engine. */
import { type CheckCode, Machine, type MachineOptions, Translator } from '../chip/index.ts';
import type { DeviceName } from '../isa/devices.ts';
import { assembleText, type Firmware, findSymbol } from '../toolchain/index.ts';

export const ENGINES = ['interpreter', 'translator'] as const;
export type Engine = (typeof ENGINES)[number];

export interface BenchOptions extends Omit<MachineOptions, 'rom' | 'translator'> {
  engine?: Engine;
  /** Values for `Machine.set`. */
  set?: Record<string, number>;
  /** Called before those values are set. */
  attach?(machine: Machine, firmware: Firmware): void;
}

/** Far more than a test needs, so that a mistake in one ends. */
const MAX_CYCLES = 20_000_000;

interface Build {
  text: string;
  device: DeviceName | undefined;
  firmware: Firmware;
  translator?: Translator;
}

/** Tests often run one source several times in a row. */
let lastBuild: Build | undefined;

function buildOf(source: string, device: DeviceName | undefined): Build {
  const lines = source.split(/\n| \/ /).map((line) => (/^\s*\w+:/.test(line) ? line.trim() : ` ${line}`));
  const names = /[A-Z\d]_[A-Z]/.test(source) ? [' include <msp50.irx>'] : [];
  const text = [...names, ' aorg 0x0800', 'start', ...lines, ' end start'].join('\n');
  if (lastBuild?.text !== text || lastBuild.device !== device) {
    lastBuild = { text, device, firmware: assembleText(text, { device }) };
  }
  return lastBuild;
}

/**
 * Runs `source` from 0x0800, with the names of msp50.irx. ` / ` also ends a line, and a label needs a colon, so
 * that the source can be indented freely.
 */
export class TestChip {
  readonly firmware: Firmware;
  readonly machine: Machine;
  readonly translator: Translator | undefined;

  constructor(source: string, { engine = 'interpreter', set = {}, attach, ...options }: BenchOptions = {}) {
    const build = buildOf(source, options.device);
    if (engine === 'translator') build.translator ??= new Translator({ threshold: 0 });
    const translator = engine === 'translator' ? build.translator : undefined;
    this.firmware = build.firmware;
    this.translator = translator;
    this.machine = new Machine({ ...options, rom: this.firmware.rom, device: this.firmware.device, translator });
    attach?.(this.machine, this.firmware);
    for (const [name, value] of Object.entries(set)) this.machine.set(name, value);
  }

  get codes(): CheckCode[] {
    return this.machine.diagnostics.map(({ code }) => code);
  }

  address(label: string): number {
    const symbol = findSymbol(this.firmware, label);
    if (!symbol) throw new Error(`the source has no label ${label}`);
    return symbol.value;
  }

  /** Runs until the chip halts or faults. */
  run(): this {
    if (this.machine.run({ maxCycles: MAX_CYCLES }) === 'limit') throw new Error('the firmware did not halt');
    return this;
  }

  runTo(label: string): this {
    const stop = this.machine.run({ maxCycles: MAX_CYCLES, breakpoints: [this.address(label)] });
    if (stop !== 'until') throw new Error(`the run ended as "${stop}" before ${label}`);
    return this;
  }

  runFor(cycles: number): this {
    this.machine.run({ maxCycles: this.machine.cycles + cycles });
    return this;
  }

  /** Collects the level, the cycle and the interrupted address of each interrupt as it is taken. */
  recordInterrupts(): { level: number; cycle: number; pc: number }[] {
    const taken: { level: number; cycle: number; pc: number }[] = [];
    const { machine } = this;
    machine.observe({ interruptTaken: (level) => taken.push({ level, cycle: machine.cycles, pc: machine.pc }) });
    return taken;
  }
}

/** Three cycles that write a constant to a port through A0; the write falls in the last. */
export function out(port: string, value: string | number): string {
  return `mov a0, ${value} / out ${port}, a0`;
}

/** Points the vector of each level at a label. It ends the code before it. */
export function vectors(handlers: Record<number, string>): string {
  return Object.entries(handlers)
    .map(([level, label]) => `aorg VECTOR_DAC + ${level} / data ${label}`)
    .join('\n');
}
