/** Which of the opcodes and the behaviour that a run relied on are inferred, rather than read in TI's User's Guide. */
import * as Cell from '../chip/cells.ts';
import type { Machine } from '../chip/index.ts';
import { instructionAt } from '../chip/program.ts';
import { ALWAYS } from '../isa/conditions.ts';
import type { Instruction } from '../isa/decode.ts';
import type { Form, OperandSyntax } from '../isa/form.ts';
import { hex, ROM_WORDS } from '../isa/memory-map.ts';
import { describeAddress, type Firmware } from '../toolchain/index.ts';
import { type Assumption, INSTRUCTION_ASSUMPTIONS, INTERRUPT_ASSUMPTIONS } from './assumptions.ts';
import { alignColumns, counted, grouped } from './names.ts';

export interface InferredOpcode {
  syntax: string;
  /** The opcode with all its fields 0. */
  opcode: number;
  runs: number;
  /** The lowest address at which it ran, and its label and source line. */
  address: number;
  place: string;
}

export interface ReliedOn extends Omit<Assumption, 'appliesTo'> {
  /** Where the run first relied on it. */
  address: number;
  place: string;
}

export interface Fidelity {
  /** How many different opcodes ran, documented ones included. */
  opcodesUsed: number;
  /** The most used first. */
  inferred: InferredOpcode[];
  /** Operand fields whose values are inferred, even in a documented opcode. */
  inferredFields: string[];
  /** The rulings and the inferred behaviour. */
  assumptions: ReliedOn[];
}

const SPELLINGS: Partial<Record<OperandSyntax, string>> = {
  Ad: 'An[~]',
  As: 'An[~]',
  At: 'An[~]',
  '*As': '*An[~]',
  byte: 'adrs',
  '!flag': 'flag',
};

const ADDRESS_MODES = { direct: '*dma16', relative: '*Rx+offset16', indexed: '*Rx+R5', short: '*R6+offset7' };

export class FidelityRecorder {
  private readonly runs = new Float64Array(ROM_WORDS);
  private readonly firstUses = new Map<Assumption, number>();
  private readonly statesSeen = new Uint16Array(ROM_WORDS);

  constructor(
    private readonly machine: Machine,
    private readonly firmware: Firmware,
  ) {
    machine.observe({
      beforeInstruction: (instruction, pc) => this.note(instruction, pc),
      interruptTaken: () => this.relyOn(INTERRUPT_ASSUMPTIONS, machine.pc),
    });
  }

  private note(instruction: Instruction, pc: number): void {
    const { cells } = this.machine.state;
    this.runs[pc]++;
    // An assumption rests on the instruction and these few bits, so each combination is looked at once.
    const isRepeated = Number(cells[Cell.REPEAT] !== Cell.NO_REPEAT);
    const state = 1 << (cells[Cell.FM] + 2 * cells[Cell.OM] + 4 * cells[Cell.OF] + 8 * isRepeated);
    if (this.statesSeen[pc] & state) return;
    this.statesSeen[pc] |= state;
    this.relyOn(
      INSTRUCTION_ASSUMPTIONS.filter(({ appliesTo }) => appliesTo?.(instruction, cells)),
      pc,
    );
  }

  private relyOn(assumptions: readonly Assumption[], pc: number): void {
    for (const assumption of assumptions) if (!this.firstUses.has(assumption)) this.firstUses.set(assumption, pc);
  }

  get fidelity(): Fidelity {
    const forms = new Set<Form>();
    const inferred = new Map<Form, InferredOpcode>();
    const fields = new Set<string>();
    for (const [address, runs] of this.runs.entries()) {
      const instruction = runs > 0 ? instructionAt(this.machine.state.rom, address) : undefined;
      if (!instruction) continue;
      const { form } = instruction;
      forms.add(form);
      for (const field of inferredFieldsOf(instruction)) fields.add(field);
      if (form.source) continue;
      const entry = inferred.get(form) ?? this.newEntry(form, address);
      entry.runs += runs;
      inferred.set(form, entry);
    }
    const byUse = [...inferred.values()].sort((a, b) => b.runs - a.runs || a.opcode - b.opcode);
    const assumptions = [...this.firstUses].map(([{ basis, subject, behaviour }, address]) => {
      return { basis, subject, behaviour, address, place: describeAddress(this.firmware, address) };
    });
    return { opcodesUsed: forms.size, inferred: byUse, inferredFields: [...fields].sort(), assumptions };
  }

  private newEntry({ mnemonic, operands, base }: Form, address: number): InferredOpcode {
    const syntax = `${mnemonic} ${operands.map((operand) => SPELLINGS[operand] ?? operand).join(', ')}`.trim();
    return { syntax, opcode: base, runs: 0, address, place: describeAddress(this.firmware, address) };
  }
}

function* inferredFieldsOf({ operands, condition, fields, pointerStep }: Instruction): Iterable<string> {
  if (pointerStep !== 0) yield pointerStep > 0 ? '++A' : '--A';
  for (const operand of condition ? [...operands, condition] : operands) {
    if (operand.kind === 'memory') {
      yield operand.mode === 'indirect' ? `*Rx${operand.post.replace('none', '')}` : ADDRESS_MODES[operand.mode];
    } else if (operand.kind === 'pointerStep' && fields.q !== 0) {
      yield `Rx${operand.post}`;
    } else if (operand.kind === 'condition' && operand.test !== 'always' && fields.c < ALWAYS) {
      yield `condition ${operand.test}`;
    }
  }
}

export function fidelityLines({ opcodesUsed, inferred, inferredFields, assumptions }: Fidelity): string[] {
  const relied = (basis: Assumption['basis'], title: string): string[] =>
    assumptions.flatMap((one) =>
      one.basis === basis ? `  ${title}: ${one.subject}: ${one.behaviour}; first at ${one.place}` : [],
    );
  const rows = inferred.map(({ runs, opcode, syntax, place }) => [grouped(runs), hex(opcode, 5), syntax, place]);
  return [
    `fidelity: of the ${counted(opcodesUsed, 'opcode')} that ran, ${inferred.length} ` +
      `${inferred.length === 1 ? 'is' : 'are'} inferred and not documented by TI`,
    ...(rows.length > 0 ? alignColumns([['runs', 'opcode', 'instruction', 'for example at'], ...rows], 1) : []),
    ...(inferredFields.length > 0 ? [`  inferred operand codes: ${inferredFields.join(', ')}`] : []),
    ...relied('ruling', 'inferred by a ruling'),
    ...relied('inferred', 'inferred behaviour'),
    "  A ruling is our choice where TI's guide contradicts itself. Most clock counts are inferred too; see docs/reference/chip.md.",
  ];
}
