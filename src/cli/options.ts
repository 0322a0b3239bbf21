/** Kinds of option that several commands take. */
import { DEVICE_NAMES, type DeviceName, findDevice } from '../isa/devices.ts';
import { formatProblem, InputError, type Problem } from '../support/errors.ts';

/** An option with one value. Given twice, it takes the last. */
export const singleText = {
  type: 'string',
  requiresArg: true,
  coerce: (value: string | string[]): string => [value].flat().at(-1) as string,
} as const;

/** An option that may be given many times, with one value each time. */
export const repeatedText = { type: 'string', array: true, nargs: 1 } as const;

export const deviceOption = { ...singleText, describe: `The chip: ${DEVICE_NAMES.join(', ')}` } as const;

export function parseDevice(spelling: string | undefined): DeviceName | undefined {
  if (spelling === undefined) return undefined;
  const device = findDevice(spelling);
  if (!device) throw new InputError(`unknown device "${spelling}"; choose from ${DEVICE_NAMES.join(', ')}`);
  return device.name;
}

export function printWarnings(warnings: readonly Problem[]): void {
  for (const warning of warnings) console.error(formatProblem(warning));
}
