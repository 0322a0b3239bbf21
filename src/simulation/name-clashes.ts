/** An expectation's name may be both one of ours, such as `stack`, and a variable of the firmware. */
import { hasOwnVariable } from '../debug/places.ts';
import { InputError } from '../support/errors.ts';
import type { Firmware } from '../toolchain/firmware.ts';
import { symbolsNamed } from '../toolchain/places.ts';
import { type Expectation, isReservedName } from './settings/expectations.ts';

/** The reading of `expectation` that holds for this firmware. `warn` hears of a choice that the user may not intend. */
export function chooseReading(
  expectation: Expectation,
  firmware: Firmware,
  warn: (message: string) => void,
): Expectation {
  const { name, asValue, unlessVariable } = expectation;
  if (isReservedName(name)) {
    if (asValue && hasOwnVariable(firmware, name)) {
      const unit = expectation.kind === 'measure' ? `, or give the number its unit, ${expectation.amount.unit}` : '';
      warn(`"${name}" is ambiguous, and is not taken as your variable; write ram:${name} for that${unit}`);
    }
    return expectation;
  }
  if (!asValue) return expectation;
  // A function called `sleep` is no reason to read `sleep=deep` as a comparison of two of its addresses.
  const { value } = asValue;
  const symbols = symbolsNamed(firmware, name);
  const isVariable =
    typeof value === 'number'
      ? symbols.length > 0
      : symbols.some(({ kind }) => kind !== 'rom') && symbolsNamed(firmware, value).length > 0;
  if (isVariable) return { ...expectation, ...asValue };
  if (unlessVariable !== undefined) throw new InputError(unlessVariable);
  return expectation;
}
