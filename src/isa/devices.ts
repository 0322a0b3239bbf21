/** The members of the family. All have the same core, program memory and RAM; most of what differs is inferred. */
import { InputError } from '../support/errors.ts';
import { quote } from '../support/problems.ts';

export const DEVICE_NAMES = ['C614', 'P614', 'C604', 'C601', 'C605'] as const;
export type DeviceName = (typeof DEVICE_NAMES)[number];

export const PORT_NAMES = ['A', 'B', 'C', 'D', 'E', 'F', 'G'] as const;
export type PortName = (typeof PORT_NAMES)[number];

export interface Device {
  readonly name: DeviceName;
  /** The value of the customer field that names the device. */
  readonly number: number;
  readonly ports: readonly PortName[];
  readonly dataRomBytes: number;
  /** The EPROM part has no factory trim, and RTRIM reads 0 on it. */
  readonly hasTrim: boolean;
  readonly hasHostPort: boolean;
}

const PLAIN = { ports: PORT_NAMES, dataRomBytes: 0, hasTrim: true, hasHostPort: false };

export const DEVICES: Readonly<Record<DeviceName, Device>> = {
  C614: { ...PLAIN, name: 'C614', number: 0x0614 },
  P614: { ...PLAIN, name: 'P614', number: 0x0614, hasTrim: false },
  C604: { ...PLAIN, name: 'C604', number: 0x0604, ports: ['C', 'D'], hasHostPort: true },
  C601: { ...PLAIN, name: 'C601', number: 0x0601, ports: ['C', 'D', 'E', 'F'], dataRomBytes: 131_072 },
  C605: { ...PLAIN, name: 'C605', number: 0x0605, ports: ['C', 'D', 'E', 'F'], dataRomBytes: 229_376 },
};

export const DEFAULT_DEVICE: DeviceName = 'C614';

/** Takes `C614`, `c614` or `MSP50C614`. */
export function parseDevice(spelling: string): DeviceName {
  const wanted = spelling.toUpperCase().replace(/^MSP50/, '');
  const device = DEVICE_NAMES.find((name) => name === wanted);
  if (!device) throw new InputError(`unknown device ${quote(spelling)}; choose from ${DEVICE_NAMES.join(', ')}`);
  return device;
}
