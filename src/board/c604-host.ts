import { HOST_PINS, type Machine, toTicks } from '../chip/index.ts';
import { hex } from '../isa/memory-map.ts';
import { parseInteger } from '../support/numbers.ts';
import { mapAll } from '../support/problems.ts';
import type { Part, Readout } from './part.ts';

/** A byte that the host writes to a C604, or its reading of one. */
export type HostTransfer = number | 'read';

/** How long the host holds STROBE low, and how long it takes to notice a ready line: 2 µs. */
const HOST_STEP_TICKS = toTicks(2e-6);

interface Request {
  transfer: HostTransfer;
  /** The row that asked for it, as `file:line`. */
  origin: string;
}

const formatBytes = (bytes: number[]): string => bytes.map((byte) => hex(byte, 2)).join(' ');

/** The microcontroller on the other side of a C604's host port. Each transfer waits for its ready line. */
export class C604Host implements Part {
  static readonly readout: Readout = {
    names: /^host$/i,
    parse: (wanted) => formatBytes(mapAll(wanted.split(/[\s,]+/), (byte) => parseInteger(byte, 0, 0xff))),
    missing: 'there is no host; add HOST rows to the stimulus file',
  };

  private readonly received: number[] = [];
  private readonly requests: Request[] = [];
  private done = 0;
  private busy = false;

  constructor(private readonly machine: Machine) {
    machine.pins.watch([HOST_PINS.INRDY, HOST_PINS.OUTRDY], () => this.startIfReady());
  }

  request(transfers: readonly HostTransfer[], origin: string): void {
    for (const transfer of transfers) this.requests.push({ transfer, origin });
    this.startIfReady();
  }

  get state(): Part['state'] {
    return { host: this.received };
  }

  get summary(): Part['summary'] {
    return ['host read', [formatBytes(this.received) || 'nothing']];
  }

  reader(): () => string {
    return () => formatBytes(this.received) || 'empty';
  }

  get unfinished(): string | undefined {
    const request = this.requests[this.done];
    if (!request) return undefined;
    const { transfer, origin } = request;
    const [aim, line] = transfer === 'read' ? ['read', 'OUTRDY'] : [`write ${hex(transfer, 2)}`, 'INRDY'];
    return `the host still waits for ${line} to ${aim} (${origin})`;
  }

  private startIfReady(): void {
    const request = this.requests[this.done];
    if (this.busy || !request) return;
    const { transfer } = request;
    if (this.machine.pins.read(transfer === 'read' ? HOST_PINS.OUTRDY : HOST_PINS.INRDY) !== 0) return;
    this.busy = true;
    this.afterStep(() => this.lowerStrobe(transfer));
  }

  private lowerStrobe(transfer: HostTransfer): void {
    const { pins } = this.machine;
    pins.drive(HOST_PINS.RW, transfer === 'read' ? 1 : 0);
    pins.drive(HOST_PINS.STROBE, 0);
    if (transfer !== 'read') pins.drive(HOST_PINS.DATA, transfer);
    this.afterStep(() => this.raiseStrobe(transfer));
  }

  private raiseStrobe(transfer: HostTransfer): void {
    const { pins } = this.machine;
    if (transfer === 'read') this.received.push(pins.read(HOST_PINS.DATA));
    pins.drive(HOST_PINS.STROBE, 1);
    pins.release(HOST_PINS.DATA);
    this.done++;
    this.busy = false;
    this.startIfReady();
  }

  private afterStep(action: () => void): void {
    this.machine.at(this.machine.time + HOST_STEP_TICKS, action);
  }
}
