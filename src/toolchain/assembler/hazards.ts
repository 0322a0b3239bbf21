/** Instructions that assemble, but that the chip may not run as their author meant. */
import type { Statement } from './forms.ts';

const RET_CURE = 'put a NOP before the RET, or write IRET';

export const CALLED_RET = `this call lands on a RET, which stalls the chip; ${RET_CURE}`;

/** `previous` is the instruction just before this one in ROM. */
export function hazardOf({ mnemonic, form, operands }: Statement, previous: Statement | undefined): string | undefined {
  const before = previous?.form.operation;
  if (before === 'call' && form.operation === 'return') {
    return `RET directly after a call stalls the chip when the routine ends in RET; ${RET_CURE}`;
  }
  if (before === 'repeat' && form.timing.repeated === undefined) return `RPT cannot repeat this ${mnemonic.name}`;
  if (form.operands[1] === '*Rx' && (operands[1].number === 4 || operands[1].number === 6)) {
    return `TI's manual disagrees with itself on whether a filter can use R${operands[1].number}; R0 and R2 are safe`;
  }
  const isString = mnemonic.isString && form.timing.string !== 'continuation';
  if (isString && operands.some(({ post }) => post === '--' || post === '++R5')) {
    return "TI's manual leaves in doubt which words a string reaches through *Rx-- or *Rx++R5";
  }
  return undefined;
}
