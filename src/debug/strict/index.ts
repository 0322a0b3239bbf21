/** The checks that must see every instruction, and so need the interpreter. */
import type { Machine } from '../../chip/index.ts';
import type { Firmware } from '../../toolchain/index.ts';
import { CallStack } from '../call-stack.ts';
import { HandlerClobberCheck } from './handler-clobber.ts';
import { checkLateDisable } from './late-disable.ts';
import { LiveDataCheck } from './live-data.ts';
import { SequenceCheck } from './sequences.ts';
import { StackOverflowCheck } from './stack-overflow.ts';
import { UnwrittenRamCheck } from './unwritten-ram.ts';

/** Attach them before anything is set or run. Their findings join the machine's diagnostics. */
export function attachStrictChecks(machine: Machine, firmware: Firmware): void {
  const stack = new CallStack(machine);
  machine.observe(new StackOverflowCheck(machine, firmware, stack));
  machine.observe(new LiveDataCheck(machine, firmware, stack));
  machine.observe(new UnwrittenRamCheck(machine, firmware));
  machine.observe(new HandlerClobberCheck(machine, firmware, stack));
  machine.observe(new SequenceCheck(machine, firmware, stack));
  checkLateDisable(machine);
}
