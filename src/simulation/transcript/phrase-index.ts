import crc32 from 'crc-32';
import { hex, ROM_WORDS } from '../../isa/memory-map.ts';
import { headerAt, type PlacedPhrase, type RomAddress, type Roms } from '../../toolchain/linked-speech.ts';

const scratch = new DataView(new ArrayBuffer(2 * ROM_WORDS));

const keyOf = ({ space, address }: RomAddress): number => (space === 'rom' ? address : -1 - address);

/** The phrases in the ROMs of one run. */
export class PhraseIndex {
  private readonly byAddress: Map<number, PlacedPhrase>;

  /** Of two phrases at one address, the later counts. */
  constructor(
    readonly roms: Roms,
    phrases: readonly PlacedPhrase[],
  ) {
    this.byAddress = new Map(phrases.map((phrase) => [keyOf(phrase), phrase]));
  }

  get all(): PlacedPhrase[] {
    return [...this.byAddress.values()];
  }

  labelAt(at: RomAddress): string | undefined {
    return this.byAddress.get(keyOf(at))?.labels[0];
  }

  /** Where there is no label, the address serves as one. */
  at(at: RomAddress): PlacedPhrase {
    return this.byAddress.get(keyOf(at)) ?? { ...at, labels: [addressLabel(at)], words: 0 };
  }

  /** The CRC-32 of a phrase's words as they now are in the ROM, high byte first. */
  checksum(phrase: PlacedPhrase): number {
    const { rom, dataRom = new Uint8Array() } = this.roms;
    const { space, address } = phrase;
    const words = headerAt(this.roms, phrase)?.words ?? phrase.words;
    if (space === 'data-rom') return crc32.buf(dataRom.subarray(address, address + 2 * words)) >>> 0;
    const count = Math.min(words, rom.length - address);
    for (let index = 0; index < count; index++) scratch.setUint16(2 * index, rom[address + index]);
    return crc32.buf(new Uint8Array(scratch.buffer, 0, 2 * count)) >>> 0;
  }
}

export function addressLabel({ space, address }: RomAddress): string {
  return hex(address, space === 'rom' ? 4 : 5);
}

export function isAddressLabel(label: string | null): boolean {
  return label !== null && /^0x[\da-f]+$/i.test(label);
}
