import { RAM_WORDS, ROM_WORDS } from '../isa/memory-map.ts';
import * as Cell from './cells.ts';
import { STATUS_WORD_CELLS } from './registers.ts';

/** Byte offsets in the state's buffer. A tag takes two bytes, so a word and its tag share one index. */
export const CELLS_OFFSET = 0;
export const RAM_OFFSET = 0x200;
export const TAGS_OFFSET = 0x800;
export const SHADOW_OFFSET = 0x1000;
export const SHADOW_END = 0x3000;
/** Room for a frame on each word of RAM, and beyond those for one on each byte. */
export const FRAMES_OFFSET = SHADOW_END;
export const FRAMES_END = 0x9000;
export const ROM_OFFSET = FRAMES_END;
export const PROBED_OFFSET = ROM_OFFSET + 4 * ROM_WORDS;
export const STATE_BYTES = PROBED_OFFSET + ROM_WORDS;

/** Registers, RAM and ROM in one buffer, which translated code addresses directly. */
export class CoreState {
  readonly cells: Int32Array;
  /** The same with the shadow cells. */
  readonly allCells: Int32Array;
  readonly ram: Uint16Array;
  readonly tags: Uint16Array;
  readonly rom: Uint32Array;
  /** 1 for each word of ROM whose lookup has a probe. */
  readonly probedWords: Uint8Array;

  constructor(readonly buffer: ArrayBufferLike = new ArrayBuffer(STATE_BYTES)) {
    this.cells = new Int32Array(buffer, CELLS_OFFSET, Cell.COUNT);
    this.allCells = new Int32Array(buffer, CELLS_OFFSET, Cell.SHADOW_END);
    this.ram = new Uint16Array(buffer, RAM_OFFSET, RAM_WORDS);
    this.tags = new Uint16Array(buffer, TAGS_OFFSET, RAM_WORDS);
    this.rom = new Uint32Array(buffer, ROM_OFFSET, ROM_WORDS);
    this.probedWords = new Uint8Array(buffer, PROBED_OFFSET, ROM_WORDS);
  }

  /** STAT without TAG, its 17th bit. */
  get statusWord(): number {
    let word = 0;
    for (const cell of STATUS_WORD_CELLS) word |= this.cells[cell] << (cell - Cell.STAT);
    return word;
  }

  set statusWord(word: number) {
    for (const cell of STATUS_WORD_CELLS) this.cells[cell] = (word >> (cell - Cell.STAT)) & 1;
  }
}
