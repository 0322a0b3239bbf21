/** Which pins the closed contacts of a board join together. */
import type { PortName } from '../../isa/devices.ts';

/** A whole port (`PF`) or one pin of it (`PD2`). */
export interface PinGroup {
  readonly port: PortName;
  readonly shift: number;
  readonly width: number;
}

/** An end of a contact: a pin, the ground (0) or the supply (1). */
export type Terminal = PinGroup | 0 | 1;

const nameOf = (end: Terminal): string => (typeof end === 'number' ? `${end}` : `${end.port}${end.shift}`);

/** The terminals that are joined, directly or by way of others. Ground and supply join nothing: each is its own source. */
export function netsOf(contacts: Iterable<{ readonly ends: readonly Terminal[] }>): Terminal[][] {
  let nets: Terminal[][] = [];
  for (const { ends } of contacts) {
    const pins = ends.filter((end) => typeof end !== 'number').map(nameOf);
    const touched = nets.filter((net) => net.some((end) => pins.includes(nameOf(end))));
    const members = new Map([...touched.flat(), ...ends].map((end) => [nameOf(end), end]));
    nets = [...nets.filter((net) => !touched.includes(net)), [...members.values()]];
  }
  return nets;
}
