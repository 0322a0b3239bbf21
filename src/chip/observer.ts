import type { Instruction } from '../isa/decode.ts';
import type { DacSetting } from './recording.ts';

/** Which part of a RAM word an access touches. `stack` is the whole word, moved by a call, return or interrupt. */
export type RamAccess = 'word' | 'highByte' | 'lowByte' | 'tag' | 'stack';

/** Hooks into the core. An observer with any of them makes the machine use the interpreter. */
export interface InstructionObserver {
  /** The machine's PC and cycle count are those of the instruction's start. */
  beforeInstruction?(instruction: Instruction, pc: number): void;
  /** The PC has moved on; the cycle count has not. */
  afterInstruction?(instruction: Instruction, pc: number, clocks: number): void;
  /** `word` is a word address inside RAM. */
  ramRead?(word: number, access: RamAccess): void;
  /** Called once the new value is in place. */
  ramWritten?(word: number, access: RamAccess): void;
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
  /** RESET has risen, and the PC is at the reset vector's target. Not called at power-up. */
  restarted?(): void;
  /** The world outside has changed a register or a word through `Machine.set`. */
  valueSet?(name: string): void;
}

export type Observer = InstructionObserver & EventObserver;

export function watchesInstructions(observer: Observer): boolean {
  return Boolean(observer.beforeInstruction ?? observer.afterInstruction ?? observer.ramRead ?? observer.ramWritten);
}
