/** The checks that follow every instruction. They are instruments, so translated code has them compiled in. */
import type { CheckCode, Machine } from '../../chip/index.ts';
import type { Firmware } from '../../toolchain/index.ts';
import { HandlerClobberCheck } from './handler-clobber.ts';
import { checkLateDisable } from './late-disable.ts';
import { LiveDataCheck } from './live-data.ts';
import { SequenceCheck } from './sequences.ts';
import { StackOverflowCheck } from './stack-overflow.ts';
import { UnwrittenRamCheck } from './unwritten-ram.ts';

/** Each with the codes that it reports. The stack's has none of its own: it makes `stack-overflow` see more. */
const CHECKS: [attach: (machine: Machine, firmware: Firmware) => unknown, codes: CheckCode[]][] = [
  [(...chip) => new StackOverflowCheck(...chip), []],
  [(...chip) => new LiveDataCheck(...chip), ['stack-live-data']],
  [(...chip) => new UnwrittenRamCheck(...chip), ['uninitialized-read']],
  [(...chip) => new HandlerClobberCheck(...chip), ['handler-clobber']],
  [(...chip) => new SequenceCheck(...chip), ['spoiled-sequence', 'orphan-continuation', 'extsgns-erratum']],
  [checkLateDisable, ['late-intd']],
];

/** Attach them before anything is set or run. Their findings join the machine's diagnostics. */
export function attachStrictChecks(machine: Machine, firmware: Firmware, only?: (code: CheckCode) => boolean): void {
  for (const [attach, codes] of CHECKS) if (!only || codes.some(only)) attach(machine, firmware);
}
