/** Everything that a run can report. The chip itself reports nothing: these are the emulator's findings. */
import type { Frame } from './call-stack.ts';

export type Severity = 'error' | 'warning' | 'off';

export interface Check {
  readonly severity: Severity;
  readonly summary: string;
  /** The run cannot go on, so the severity cannot be lowered. */
  readonly fatal?: true;
  /** It costs time, and so is made only in a strict run or for a case that names it. */
  readonly strict?: true;
  /** It doubts the case and not the firmware, so `all=error` does not raise it. */
  readonly advisory?: true;
}

const table = {
  'unassigned-opcode': { severity: 'error', fatal: true, summary: 'a word that is no instruction was run' },
  'ret-stall': { severity: 'error', fatal: true, summary: 'RET came straight after a call, an interrupt or a RET' },

  'dac-underrun': { severity: 'error', summary: 'a DAC period passed with INT0 unmasked and no new sample' },
  'tick-overrun': { severity: 'error', summary: 'talk_tick took so long that the DAC ran out of samples' },
  'long-tick': { severity: 'warning', summary: 'talk_tick took more cycles than the decoder always leaves' },
  'dac-clip': { severity: 'warning', summary: 'a DAC word has an overflow bit set' },
  'dac-mode': { severity: 'warning', summary: 'the DAC runs in C5x style or at resolution code 11' },
  'recording-limit': { severity: 'error', summary: 'the sound is longer than a run can record' },
  'unplayable-phrase': { severity: 'warning', summary: 'a speak met no phrase, or one whose decoder is not linked' },
  'lost-interrupt': { severity: 'warning', summary: 'an unmasked interrupt came again before it was served' },
  'empty-vector': { severity: 'error', summary: 'an interrupt or VCALL went through an erased vector' },
  'clock-rating': { severity: 'error', summary: 'the CPU clock is above 12.32 MHz' },

  'stack-overflow': {
    severity: 'error',
    summary: 'the stack grew past the end of RAM or, in a strict run, into variables',
  },
  'ram-range': { severity: 'error', summary: 'an access went past the end of RAM' },
  'rom-range': { severity: 'warning', summary: 'the PC or a lookup went above 0x7FFF and wrapped' },
  'rom-protected': { severity: 'error', summary: 'a lookup crossed the protection boundary and read 0' },
  'port-missing': { severity: 'error', summary: 'a port was used that this device lacks' },
  'port-access': { severity: 'warning', summary: 'an unused port was used, or a port the wrong way round' },

  'unassigned-condition': { severity: 'error', summary: 'an instruction tests a condition code with no meaning' },
  'no-string-form': { severity: 'warning', summary: 'the string bit is set on an instruction with no string form' },
  'return-address-mode': { severity: 'warning', summary: 'RET or IRET has an address mode other than *R7--' },
  'filter-register': { severity: 'warning', summary: 'a filter takes its samples through neither R0 nor R2' },
  'filter-saturation': { severity: 'warning', summary: 'a filter ran with OM set' },
  'filter-alone': { severity: 'warning', summary: 'a filter ran without RPT' },
  'string-length': { severity: 'warning', summary: 'a string ran with STR above 30' },
  'string-step': { severity: 'warning', summary: 'a string is addressed by *Rx-- or *Rx++R5' },
  'not-repeatable': { severity: 'error', summary: 'RPT stands before an instruction that cannot be repeated' },
  'nested-loop': { severity: 'error', summary: 'BEGLOOP ran inside a block loop' },

  'pin-contention': { severity: 'error', summary: 'two things drove one pin to different levels' },
  'led-in-sleep': { severity: 'warning', summary: 'an LED was lit as the chip went into deep sleep' },
  'display-misuse': { severity: 'error', summary: 'the display was used in a way that would garble a real one' },
  'display-timing': { severity: 'warning', summary: "the display's bus is too fast for a 3 V supply" },

  'set-overwritten': { severity: 'warning', advisory: true, summary: 'a value given with set was overwritten unread' },

  'stack-live-data': { severity: 'error', strict: true, summary: 'an interrupt overwrote live data above R7' },
  'uninitialized-read': { severity: 'error', strict: true, summary: 'RAM was read that nothing has written' },
  'handler-clobber': { severity: 'error', strict: true, summary: 'a handler returned with STAT or a register changed' },
  'late-intd': { severity: 'error', strict: true, summary: 'an interrupt was taken just after a lone INTD' },
  'spoiled-sequence': { severity: 'error', strict: true, summary: 'an interrupt spoiled a special sequence' },
  'orphan-continuation': { severity: 'warning', strict: true, summary: 'a continuation has no valid predecessor' },
  'extsgns-erratum': { severity: 'warning', strict: true, summary: 'EXTSGNS follows a string that may stall the chip' },
} as const satisfies Record<string, Check>;

export type CheckCode = keyof typeof table;
export const CHECKS: Readonly<Record<CheckCode, Check>> = table;

export interface Diagnostic {
  readonly code: CheckCode;
  readonly cause: Cause;
  readonly message: string;
  readonly cycle: number;
  /** In ticks of `TICKS_PER_SECOND`. */
  readonly time: number;
  readonly pc: number;
  /** The calls and interrupts that were in progress, outermost first. */
  readonly calls: readonly Frame[];
  /** How often it has happened. The other fields are those of the first time. */
  count: number;
}

/** What tells the findings of one code apart: an address, or a name where the address is a matter of chance. */
export type Cause = number | string;

/** Records a finding at the present cycle and PC. The message is worded only if its cause, by default the PC, is new. */
export type Report = (code: CheckCode, message: () => string, cause?: Cause) => void;
