import * as Cell from '../../chip/cells.ts';
import type { Machine, RamAccess } from '../../chip/index.ts';
import { type Instrument, SHADOW_WORDS, type Site, type SlowPath, ZERO_WORD } from '../../chip/instrument.ts';
import { and, type Expr, mul, unequal } from '../../chip/translator/wasm/expressions.ts';
import type { Instruction } from '../../isa/decode.ts';
import { isFilterOperation } from '../../isa/form.ts';
import { RAM_WORDS } from '../../isa/memory-map.ts';
import type { Firmware } from '../../toolchain/index.ts';
import { describeWord } from '../names.ts';
import { BOTH_BYTES, bytesOf, clearBytes, HIGH_BYTE, wordOf } from './word-parts.ts';

/** A tag's origin is one more than the word whose unwritten tag it holds, or else this. */
const KNOWN = 0;

/**
 * `uninitialized-read`. Data is reported when it is read. A tag comes along with every read, wanted or not, so one
 * that was never written is followed through TAG and saved copies of STAT, and reported only when it is used.
 */
export class UnwrittenRamCheck implements Instrument {
  readonly name = 'unwritten-ram';
  private readonly unwrittenBytes: Uint8Array;
  private readonly tagOrigins: Uint16Array;
  /** A cell with the origin of TAG. */
  private readonly statusTagOrigin: number;
  /** A cell with the coefficient that a filter fetched last. The final one lies past the table and is never used. */
  private readonly fetchedWord: number;
  private readonly onUnwrittenData: SlowPath;
  private readonly onUnwrittenTag: SlowPath;

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
  ) {
    const { instruments } = machine;
    this.unwrittenBytes = instruments.newShadow(Uint8Array, SHADOW_WORDS).fill(BOTH_BYTES, 0, RAM_WORDS);
    this.tagOrigins = instruments.newShadow(Uint16Array, SHADOW_WORDS);
    for (let word = 0; word < RAM_WORDS; word++) this.tagOrigins[word] = word + 1;
    this.statusTagOrigin = instruments.newCell();
    this.fetchedWord = instruments.newCell();
    this.onUnwrittenData = instruments.slowPath((word, bytes) => this.reportData(word, bytes));
    this.onUnwrittenTag = instruments.slowPath((origin) => this.report('the tag of ', origin - 1, 'used'));
    instruments.add(this);
    machine.observe({ valueSet: (name) => this.noteSet(name) });
  }

  beforeInstruction(site: Site): void {
    const { instruction } = site;
    if (hasCoefficientsInRam(instruction)) site.set(this.fetchedWord, ZERO_WORD);
    const condition = instruction.condition ?? instruction.operands[1];
    if (condition?.kind === 'condition' && condition.test === 'TAG') this.useTag(site, site.get(this.statusTagOrigin));
  }

  ramRead(site: Site, address: Expr, access: RamAccess): void {
    const { instruction } = site;
    const word = wordOf(address);
    if (access === 'coefficient') {
      site.set(this.fetchedWord, word);
    } else if (access === 'tag') {
      this.useTag(site, site.load(this.tagOrigins, word));
      site.set(this.statusTagOrigin, KNOWN);
    } else {
      if (hasCoefficientsInRam(instruction)) this.useData(site, site.get(this.fetchedWord), BOTH_BYTES);
      this.useData(site, word, bytesOf(address, access));
      if (isFilterOperation(instruction.operation)) {
        // With R5 = 2 the step is the same whatever TAG holds.
        this.useTag(site, mul(site.get(this.statusTagOrigin), unequal(site.get(Cell.R5), 2)));
      }
      const loadsTag = access !== 'stack' && instruction.operation !== 'repeat';
      if (loadsTag) site.set(this.statusTagOrigin, site.load(this.tagOrigins, word));
    }
  }

  ramWritten(site: Site, address: Expr, access: RamAccess): void {
    clearBytes(site, this.unwrittenBytes, address, access);
    if (access !== 'tag') return;
    const origin = site.instruction.operation === 'saveStatus' ? site.get(this.statusTagOrigin) : KNOWN;
    site.store(this.tagOrigins, wordOf(address), origin);
  }

  private useData(site: Site, word: Expr, bytes: Expr): void {
    site.callIf(and(site.load(this.unwrittenBytes, word), bytes), this.onUnwrittenData, word, bytes);
  }

  private useTag(site: Site, origin: Expr): void {
    site.callIf(origin, this.onUnwrittenTag, origin);
  }

  private noteSet(name: string): void {
    const [space, word] = name.toLowerCase().split(':');
    if (space === 'ram') this.unwrittenBytes[Number(word)] = 0;
    if (space === 'tag') this.tagOrigins[Number(word)] = KNOWN;
  }

  private reportData(word: number, bytes: number): void {
    const missing = bytes & this.unwrittenBytes[word];
    const half = missing === HIGH_BYTE ? 'the high byte of ' : 'the low byte of ';
    this.report(missing === BOTH_BYTES ? '' : half, word, 'read');
  }

  private report(part: string, word: number, verb: string): void {
    this.machine.report(
      'uninitialized-read',
      () => `${part}${describeWord(this.firmware, word)} is ${verb}, but nothing has written it since power-up`,
    );
  }
}

function hasCoefficientsInRam({ operation }: Instruction): boolean {
  return operation === 'filter' || operation === 'correlate';
}
