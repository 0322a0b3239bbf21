import type { Instruction } from '../isa/decode.ts';
import type { DacSetting } from './recording.ts';

/**
 * Which part of a RAM word an access touches. `stack` is the whole word, moved by a call, return or interrupt, and
 * `coefficient` the whole word, fetched by a filter for its next tap.
 */
export type RamAccess = 'word' | 'byte' | 'tag' | 'stack' | 'coefficient';

/** Hooks into the core. An observer with any of them makes the machine use the interpreter; an `Instrument` does not. */
export interface InstructionObserver {
  /** The machine's PC and cycle count are those of the instruction's start. */
  beforeInstruction?(instruction: Instruction, pc: number): void;
  /** The PC has moved on; the cycle count and `Machine.calls` have not. */
  afterInstruction?(instruction: Instruction, pc: number, clocks: number): void;
  /** `address` counts bytes, and is inside RAM. */
  ramRead?(address: number, access: RamAccess): void;
  /** The same, called once the new value is in place. */
  ramWritten?(address: number, access: RamAccess): void;
}

/** Hooks that both engines serve, at the same cycles. */
export interface EventObserver {
  /** IFR, the interrupt flags, has a new value. */
  interruptFlagsChanged?(flags: number): void;
  /** Called before the return address is pushed; the PC is still the interrupted one. */
  interruptTaken?(level: number): void;
  dacWritten?(word: number): void;
  /** A DAC period begins that will carry this signed number of pulses; 0 also when the DAC stops. */
  dacLevelChanged?(pulses: number, setting: DacSetting): void;
  sleepChanged?(asleep: boolean): void;
  /** The chip has gone into mid or deep sleep, or into reset. Unlike `sleepChanged`, this costs speech no speed. */
  masterClockStopped?(): void;
  /** RESET has risen, and the PC is at the reset vector's target. Not called at power-up. */
  restarted?(): void;
  /** The world outside has changed a register or a word through `Machine.set`. */
  valueSet?(name: string): void;
}

export interface Observer extends InstructionObserver, EventObserver {
  /**
   * While this is true, the machine runs as if the observer were not there, though it may still call it. The machine
   * looks again after each event, each probe and each `Machine.lookAgainAt`.
   */
  readonly isResting?: boolean;
}

export function watchesInstructions(observer: Observer): boolean {
  return Boolean(observer.beforeInstruction ?? observer.afterInstruction ?? observer.ramRead ?? observer.ramWritten);
}

/** Whether it must hear of something that happens in every DAC period, so that they cannot be batched. */
export function watchesPeriods(observer: Observer): boolean {
  const { interruptFlagsChanged, interruptTaken, dacWritten, dacLevelChanged, sleepChanged } = observer;
  return Boolean(interruptFlagsChanged ?? interruptTaken ?? dacWritten ?? dacLevelChanged ?? sleepChanged);
}

export function isResting(observer: Observer): boolean {
  return observer.isResting === true;
}
