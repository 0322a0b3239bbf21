import type { Probes } from '../probes.ts';

const PAGE_BYTES = 0x10000;
const ERASED_BYTE = 0xff;

/** The paged data ROM of the C601 and C605. Inferred: no wait after an address, and no auto-increment. */
export class DataRom {
  page = 0;
  address = 0;
  probes: Probes | undefined;

  constructor(private readonly bytes: Uint8Array) {}

  read(): number {
    const offset = this.page * PAGE_BYTES + this.address;
    this.probes?.dataRomRead?.(offset);
    return offset < this.bytes.length ? this.bytes[offset] : ERASED_BYTE;
  }
}
