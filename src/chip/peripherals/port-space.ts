/** The 64 addresses of IN and OUT. Those of port A, IntGenCtrl and the timers are documented; the rest are inferred. */
import { type Device, PORT_NAMES, type PortName } from '../../isa/devices.ts';
import { hex } from '../../isa/memory-map.ts';
import type { Report } from '../checks.ts';
import { FACTORY_TRIM } from './clock.ts';
import type { Peripherals } from './peripherals.ts';

const IO_DATA: Record<PortName, number> = { A: 0x00, B: 0x08, C: 0x10, D: 0x18, E: 0x20, F: 0x28, G: 0x2c };
const DIRECTION_OFFSET = 4;

export const PORT = {
  hostData: 0x00,
  dataRomByte: 0x00,
  dataRomPage: 0x08,
  dataRomAddress: 0x2c,
  trim: 0x2f,
  dacData: 0x30,
  dacControl: 0x34,
  generalControl: 0x38,
  interruptFlags: 0x39,
  period1: 0x3a,
  count1: 0x3b,
  clockControl: 0x3d,
  period2: 0x3e,
  count2: 0x3f,
} as const;

interface PortRegister {
  read?(): number;
  write?(value: number): void;
  /** `volatile`: reading it has an effect, or its value changes by itself. `pins`: it is part of `pinState`. */
  kind?: 'volatile' | 'pins';
}

function mapRegisters(peripherals: Peripherals, device: Device): (PortRegister | undefined)[] {
  const { clock, dac, interrupts, timer1, timer2, hostPort, dataRom } = peripherals;
  const map = new Array<PortRegister | undefined>(64).fill(undefined);
  const put = (
    address: number,
    read?: () => number,
    write?: (value: number) => void,
    kind?: PortRegister['kind'],
  ): void => {
    map[address] = { read, write, kind };
  };

  for (const [name, port] of peripherals.ioPorts) {
    put(IO_DATA[name], () => port.readData(), name === 'F' ? undefined : (value) => port.writeData(value), 'pins');
    if (name === 'F' || name === 'G') continue;
    put(
      IO_DATA[name] + DIRECTION_OFFSET,
      () => port.direction,
      (value) => port.writeDirection(value),
      'pins',
    );
  }
  for (const [timer, period, count] of [
    [timer1, PORT.period1, PORT.count1],
    [timer2, PORT.period2, PORT.count2],
  ] as const) {
    put(
      period,
      () => timer.period,
      (value) => timer.writePeriod(value),
    );
    put(
      count,
      () => timer.readCount(),
      (value) => timer.writeCount(value),
      'volatile',
    );
  }
  put(PORT.trim, () => (device.hasTrim ? FACTORY_TRIM : 0));
  put(PORT.dacData, undefined, (value) => dac.writeData(value));
  put(
    PORT.dacControl,
    () => dac.control,
    (value) => dac.writeControl(value),
  );
  put(
    PORT.generalControl,
    () => peripherals.generalControl,
    (value) => peripherals.writeGeneralControl(value),
  );
  put(
    PORT.interruptFlags,
    () => interrupts.flags,
    (value) => peripherals.writeInterruptFlags(value),
  );
  put(PORT.clockControl, undefined, (value) => clock.writeControl(value));
  if (hostPort)
    put(
      PORT.hostData,
      () => hostPort.read(),
      (value) => hostPort.write(value),
      'volatile',
    );
  if (dataRom) {
    put(PORT.dataRomByte, () => dataRom.read(), undefined, 'volatile');
    put(
      PORT.dataRomPage,
      () => dataRom.page,
      (value) => {
        dataRom.page = value & 3;
      },
    );
    put(
      PORT.dataRomAddress,
      () => dataRom.address,
      (value) => {
        dataRom.address = value;
      },
    );
  }
  return map;
}

export class PortSpace {
  private readonly registers: (PortRegister | undefined)[];

  constructor(
    peripherals: Peripherals,
    private readonly device: Device,
    private readonly report: Report,
  ) {
    this.registers = mapRegisters(peripherals, device);
  }

  /** Whether reading has no effect, and gives the same value until an alarm rings or a port is written. */
  readsSteadily(address: number): boolean {
    const register = this.registers[address];
    return register?.read !== undefined && register.kind !== 'volatile';
  }

  /** Whether writing changes nothing but the `pinState`, and whatever listens to the pins. */
  onlyDrivesPins(address: number): boolean {
    const register = this.registers[address];
    return register?.write !== undefined && register.kind === 'pins';
  }

  /** Inferred: what cannot be read gives 0. */
  read(address: number): number {
    const register = this.registers[address];
    if (register?.read) return register.read();
    this.reportMisuse(address, 'read');
    return 0;
  }

  write(address: number, value: number): void {
    const register = this.registers[address];
    if (register?.write) register.write(value);
    else this.reportMisuse(address, 'written');
  }

  private reportMisuse(address: number, verb: 'read' | 'written'): void {
    const lacking = PORT_NAMES.filter((name) => !this.device.ports.includes(name)).find(
      (name) => address === IO_DATA[name] || (name < 'F' && address === IO_DATA[name] + DIRECTION_OFFSET),
    );
    const start = `port ${hex(address, 2)} was ${verb}`;
    if (this.registers[address])
      this.report('port-access', () => `${start}, but is ${verb === 'read' ? 'write' : 'read'}-only`);
    else if (lacking) this.report('port-missing', () => `${start}, but the ${this.device.name} has no port ${lacking}`);
    else this.report('port-access', () => `${start}, but nothing is at that address`);
  }
}
