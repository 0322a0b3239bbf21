/** What the chip makes of ports D and F: two branch conditions, five interrupts and the comparator. All inferred. */
import type { PortName } from '../../isa/devices.ts';
import * as Cell from '../cells.ts';
import type { HostPort } from './host-port.ts';
import { INTERRUPT } from './interrupts.ts';
import type { Pins } from './pins.ts';

const COMPARATOR_MINUS = 4;
const COMPARATOR_PLUS = 5;
const ALL_HIGH = 0xff;

export class InputLogic {
  private comparatorOn = false;
  private comparison = false;

  constructor(
    private readonly cells: Int32Array,
    private readonly pins: Pins,
    private readonly hostPort: HostPort | undefined,
    private readonly raise: (level: number) => void,
  ) {
    pins.listenQuietly((port, levels, previous) => this.levelsChanged(port, levels, previous));
    this.voltagesChanged();
  }

  /** Switching the comparator raises no edge. */
  enableComparator(on: boolean): void {
    this.comparatorOn = on;
    this.updateConditions();
  }

  /** An ideal comparator: no offset or delay, and false for equal inputs. */
  voltagesChanged(): void {
    const previous = this.comparison;
    this.comparison = this.pins.voltage('D', COMPARATOR_PLUS) > this.pins.voltage('D', COMPARATOR_MINUS);
    this.updateConditions();
    if (this.comparatorOn && this.comparison !== previous) this.raise(this.comparison ? INTERRUPT.pd4 : INTERRUPT.pd5);
  }

  private levelsChanged(port: PortName, levels: number, previous: number): void {
    if (port === 'F' && previous === ALL_HIGH) this.raise(INTERRUPT.portF);
    if (port !== 'D') return;
    const rose = (pin: number): boolean => (((levels & ~previous) >> pin) & 1) === 1;
    const fell = (pin: number): boolean => (((~levels & previous) >> pin) & 1) === 1;
    if (this.hostPort) {
      this.hostPort.controlLinesChanged(levels, previous);
    } else {
      if (rose(2)) this.raise(INTERRUPT.pd2);
      if (fell(3)) this.raise(INTERRUPT.pd3);
    }
    if (!this.comparatorOn) {
      if (rose(4)) this.raise(INTERRUPT.pd4);
      if (fell(5)) this.raise(INTERRUPT.pd5);
    }
    this.voltagesChanged();
  }

  private updateConditions(): void {
    const levels = this.pins.levels('D');
    this.cells[Cell.IN1] = levels & 1;
    this.cells[Cell.IN2] = this.comparatorOn ? Number(this.comparison) : (levels >> 1) & 1;
  }
}
