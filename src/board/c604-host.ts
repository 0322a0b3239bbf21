import { HOST_PINS, type Machine, TICKS_PER_SECOND } from '../chip/index.ts';
import { hex } from '../isa/memory-map.ts';
import type { HostTransfer } from '../simulation/stimulus-file.ts';

/** How long the host holds STROBE low, and how long it takes to notice a ready line: 2 µs. */
const HOST_STEP_TICKS = Math.round(2e-6 * TICKS_PER_SECOND);

interface Request {
  transfer: HostTransfer;
  /** The row that asked for it, as `file:line`. */
  origin: string;
}

/** The microcontroller on the other side of a C604's host port. Each transfer waits for its ready line. */
export class C604Host {
  /** The bytes it has read, in order. */
  readonly received: number[] = [];
  private readonly requests: Request[] = [];
  private done = 0;
  private busy = false;

  constructor(private readonly machine: Machine) {
    machine.pins.listen(() => this.startIfReady());
  }

  request(transfer: HostTransfer, origin: string): void {
    this.requests.push({ transfer, origin });
    this.startIfReady();
  }

  /** What it still waits for, in words. */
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
