/** Translated code as plain data, whether made when a routine turns out to be hot or ahead of any run. */
import { PROTECTION_WORD, ROM_ADDRESS_MASK, VCALL_VECTORS } from '../../isa/memory-map.ts';
import { HAZARDS } from '../hazards.ts';
import { sequenceRole } from '../sequences.ts';
import { type Block, findRoutine, type Step, singleSteps } from './blocks.ts';
import { writeFunction } from './function-writer.ts';
import { HOST, type Subject } from './layout.ts';
import { encodeModule } from './wasm/module.ts';

/** A routine as whole blocks, or as single steps. */
export interface Part {
  readonly blocks: readonly Block[];
  readonly inSteps: boolean;
}

/** It is tied to the build of the translator that made it. */
export interface Translation {
  /** The `variantOf` what it was made for. */
  readonly variant: string;
  readonly module: Uint8Array<ArrayBuffer>;
  /** For each of the module's functions, where its blocks start. */
  readonly functions: readonly { readonly starts: readonly number[]; readonly inSteps: boolean }[];
  /** The address of every instruction in it. */
  readonly addresses: readonly number[];
  /** Pairs of an address and the word that the code was made from. */
  readonly words: readonly number[];
}

function wordsOf(rom: Uint32Array, steps: Iterable<Step>): number[] {
  const addresses = new Set([PROTECTION_WORD]);
  for (const { pc, instruction } of steps) {
    // The code for a move depends on whether a continuation follows.
    const words = instruction.size + Number(sequenceRole(instruction) === 'move');
    for (let word = 0; word < words; word++) addresses.add((pc + word) & ROM_ADDRESS_MASK);
    const operand = instruction.operands[0];
    if (operand?.kind === 'vector') addresses.add(VCALL_VECTORS + operand.number);
  }
  return [...addresses].flatMap((address) => [address, rom[address]]);
}

/** Code serves only the machines whose instruments have these names. */
export function variantOf({ instruments, counts }: Subject): string {
  return [...instruments.map(({ name }) => name), ...(counts ? ['counts'] : [])].join();
}

function startsOf(blocks: readonly Block[]): number[] {
  return blocks.map(({ start }) => start);
}

export function translate(subject: Subject, parts: readonly Part[]): Translation {
  const functions = parts.map(({ blocks, inSteps }) => {
    const written = inSteps ? singleSteps(blocks) : blocks;
    const code = writeFunction(subject, written, inSteps ? new Set(startsOf(blocks)) : undefined);
    return { code, starts: startsOf(written), inSteps };
  });
  const steps = new Set(parts.flatMap(({ blocks }) => blocks.flatMap((block) => block.steps)));
  return {
    variant: variantOf(subject),
    module: encodeModule(
      functions.map(({ code }) => code),
      Object.keys(HOST).length,
    ),
    functions: functions.map(({ starts, inSteps }) => ({ starts, inSteps })),
    addresses: [...steps].map(({ pc }) => pc),
    words: wordsOf(subject.rom, steps),
  };
}

/** Translates the routines at `entries` without waiting for them to run, for firmware that is used again and again. */
export function translateAhead(rom: Uint32Array, entries: Iterable<number>, probes: number[] = []): Translation {
  const starts = new Set<number>();
  const covered = new Set<number>();
  const source = { rom, breakpoints: new Set(probes), isTranslated: (pc: number) => starts.has(pc) };
  const parts: Part[] = [];
  for (const entry of entries) {
    const blocks = covered.has(entry) ? [] : findRoutine(source, entry);
    if (blocks.length > 0) parts.push({ blocks, inSteps: false }, { blocks, inSteps: true });
    for (const { start, steps } of blocks) {
      starts.add(start);
      for (const { pc } of steps) covered.add(pc);
    }
  }
  return translate({ rom, instruments: [HAZARDS], counts: false }, parts);
}
