/** The checks that follow every instruction. They are instruments, so translated code has them compiled in. */
import type { Machine } from '../../chip/index.ts';
import type { Firmware } from '../../toolchain/index.ts';
import { HandlerClobberCheck } from './handler-clobber.ts';
import { checkLateDisable } from './late-disable.ts';
import { LiveDataCheck } from './live-data.ts';
import { SequenceCheck } from './sequences.ts';
import { StackOverflowCheck } from './stack-overflow.ts';
import { UnwrittenRamCheck } from './unwritten-ram.ts';

const CHECKS = [StackOverflowCheck, LiveDataCheck, UnwrittenRamCheck, HandlerClobberCheck, SequenceCheck];

/** Attach them before anything is set or run. Their findings join the machine's diagnostics. */
export function attachStrictChecks(machine: Machine, firmware: Firmware): void {
  for (const Check of CHECKS) new Check(machine, firmware);
  checkLateDisable(machine);
}
