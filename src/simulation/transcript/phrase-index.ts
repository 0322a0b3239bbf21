import crc32 from 'crc-32';
import { hex } from '../../isa/memory-map.ts';
import { headerAt, type PlacedPhrase, type RomAddress, type Roms, wordsAt } from '../../toolchain/linked-speech.ts';

const keyOf = ({ space, address }: RomAddress): string => `${space} ${address}`;

/** The phrases in the ROMs of one run. */
export class PhraseIndex {
  private readonly byAddress: Map<string, PlacedPhrase>;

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
    const words = wordsAt(this.roms, phrase, headerAt(this.roms, phrase)?.words ?? phrase.words);
    const bytes = new DataView(new ArrayBuffer(words.byteLength));
    for (let index = 0; index < words.length; index++) bytes.setUint16(2 * index, words[index]);
    return crc32.buf(new Uint8Array(bytes.buffer)) >>> 0;
  }
}

export function addressLabel({ space, address }: RomAddress): string {
  return hex(address, space === 'rom' ? 4 : 5);
}

export function isAddressLabel(label: string | null): boolean {
  return label !== null && /^0x[\da-f]+$/i.test(label);
}
