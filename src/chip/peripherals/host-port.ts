/** The slave logic of the C604. Its existence is documented (SPSS028B); its mechanism is the least certain of all. */
import { INTERRUPT, type Interrupts } from './interrupts.ts';
import type { IoPort } from './io-port.ts';

/** The pins that slave mode takes. INRDY and OUTRDY are outputs, active low. */
export const HOST_PINS = { DATA: 'PC', INRDY: 'PD0', OUTRDY: 'PD1', STROBE: 'PD2', RW: 'PD3' } as const;

const INRDY = 1 << 0;
const OUTRDY = 1 << 1;
const STROBE = 1 << 2;
const HOST_READS = 1 << 3;
const BUS = 0xff;

export class HostPort {
  private received = 0;
  private toSend = 0;
  private status = OUTRDY;

  constructor(
    private readonly bus: IoPort,
    private readonly control: IoPort,
    private readonly interrupts: Interrupts,
  ) {}

  /** The core takes the host's byte, and INRDY asks for the next. */
  read(): number {
    const byte = this.received;
    this.setStatus(this.status & ~INRDY);
    return byte;
  }

  /** The core offers a byte, and OUTRDY says so. */
  write(value: number): void {
    this.toSend = value & BUS;
    this.setStatus(this.status & ~OUTRDY);
  }

  controlLinesChanged(levels: number, previous: number): void {
    if (((levels ^ previous) & (STROBE | HOST_READS)) === 0) return;
    const strobeRose = (levels & ~previous & STROBE) !== 0;
    const hostReads = (levels & HOST_READS) !== 0;
    const drivesBus = hostReads && !(levels & STROBE);
    this.bus.takeOver(BUS, drivesBus ? BUS : 0, this.toSend);
    if (!strobeRose) return;
    if (!hostReads) this.received = this.bus.readData();
    this.setStatus(this.status | (hostReads ? OUTRDY : INRDY));
    this.interrupts.raise(hostReads ? INTERRUPT.pd3 : INTERRUPT.pd2);
  }

  reset(): void {
    this.bus.takeOver(BUS, 0, 0);
    this.setStatus(OUTRDY);
  }

  private setStatus(status: number): void {
    this.status = status;
    this.control.takeOver(INRDY | OUTRDY | STROBE | HOST_READS, INRDY | OUTRDY, status);
  }
}
