import * as Cell from '../../chip/cells.ts';
import type { Machine, Observer, RamAccess } from '../../chip/index.ts';
import { filterSumWords } from '../../chip/sequences.ts';
import type { Instruction } from '../../isa/decode.ts';
import { RAM_WORDS } from '../../isa/memory-map.ts';
import type { Firmware } from '../../toolchain/index.ts';
import { describeWord } from '../names.ts';
import { BYTES_OF } from './word-parts.ts';

const KNOWN = -1;

/**
 * `uninitialized-read`. Data is reported when it is read. A tag comes along with every read, wanted or not, so one
 * that was never written is followed through TAG and saved copies of STAT, and reported only when it is used.
 */
export class UnwrittenRamCheck implements Observer {
  private readonly writtenBytes = new Uint8Array(RAM_WORDS);
  /** For each tag, and for TAG: the word whose unwritten tag it holds, or `KNOWN`. */
  private readonly tagOrigins = Int16Array.from({ length: RAM_WORDS }, (_, word) => word);
  private statusTagOrigin = KNOWN;
  private instruction!: Instruction;
  private isFilter = false;
  /** A coefficient that a filter has fetched. The last one lies past the table and is never used. */
  private fetchedCoefficient: number | undefined;
  private coefficientIsNext = false;

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
  ) {}

  beforeInstruction(instruction: Instruction): void {
    this.instruction = instruction;
    this.isFilter = filterSumWords(instruction.operation) !== undefined;
    this.fetchedCoefficient = undefined;
    this.coefficientIsNext = false;
    const condition = instruction.condition ?? instruction.operands[1];
    if (condition?.kind === 'condition' && condition.test === 'TAG') this.useTag(this.statusTagOrigin);
  }

  ramRead(word: number, access: RamAccess): void {
    if (this.isFilter) {
      this.readByFilter(word);
    } else if (access === 'tag') {
      this.useTag(this.tagOrigins[word]);
      this.statusTagOrigin = KNOWN;
    } else {
      this.useData(word, BYTES_OF[access]);
      if (access !== 'stack' && this.instruction.operation !== 'repeat') this.statusTagOrigin = this.tagOrigins[word];
    }
  }

  ramWritten(word: number, access: RamAccess): void {
    this.writtenBytes[word] |= BYTES_OF[access];
    if (access !== 'tag') return;
    this.tagOrigins[word] = this.instruction.operation === 'saveStatus' ? this.statusTagOrigin : KNOWN;
  }

  valueSet(name: string): void {
    const [space, word] = name.toLowerCase().split(':');
    if (space === 'ram') this.writtenBytes[Number(word)] = BYTES_OF.word;
    if (space === 'tag') this.tagOrigins[Number(word)] = KNOWN;
  }

  private readByFilter(word: number): void {
    if (this.coefficientIsNext) {
      this.fetchedCoefficient = word;
      this.coefficientIsNext = false;
      return;
    }
    if (this.fetchedCoefficient !== undefined) this.useData(this.fetchedCoefficient, BYTES_OF.word);
    this.useData(word, BYTES_OF.word);
    // With R5 = 2 the step is the same whatever TAG holds.
    if (this.machine.state.cells[Cell.R5] !== 2) this.useTag(this.statusTagOrigin);
    this.statusTagOrigin = this.tagOrigins[word];
    this.coefficientIsNext = !this.instruction.operation.endsWith('Rom');
  }

  private useData(word: number, bytes: number): void {
    const missing = bytes & ~this.writtenBytes[word];
    if (missing === 0) return;
    const half = missing === BYTES_OF.highByte ? 'the high byte of ' : 'the low byte of ';
    this.report(missing === BYTES_OF.word ? '' : half, word, 'read');
  }

  private useTag(origin: number): void {
    if (origin !== KNOWN) this.report('the tag of ', origin, 'used');
  }

  private report(part: string, word: number, verb: string): void {
    this.machine.report(
      'uninitialized-read',
      () => `${part}${describeWord(this.firmware, word)} is ${verb}, but nothing has written it since power-up`,
    );
  }
}
