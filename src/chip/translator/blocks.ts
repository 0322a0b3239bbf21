/** Cuts a routine into blocks: runs of instructions with one way in, whose cost is known when they start. */
import { type Condition, clocksOf, type Instruction } from '../../isa/decode.ts';
import { ERASED, ROM_WORDS, VCALL_VECTORS } from '../../isa/memory-map.ts';
import { instructionAt } from '../program.ts';

/** Longer blocks drop more flags; shorter ones leave less to single steps when an interrupt falls inside. */
export const MAX_BLOCK_STEPS = 32;
/** Bounds the time that the host's compiler spends on one function. */
const MAX_ROUTINE_STEPS = 400;
const MAX_LOOP_WORDS = 512;

export interface Step {
  readonly pc: number;
  readonly instruction: Instruction;
}

export interface Block {
  readonly start: number;
  readonly steps: readonly Step[];
  /** Whether its last instruction may go back to its start. */
  readonly loops: boolean;
  /**
   * Cycles before its last instruction begins: `lead` + `leadPerStr` × STR. With a larger budget than that, no alarm
   * can ring at a boundary inside the block.
   */
  readonly lead: number;
  readonly leadPerStr: number;
}

/** The ROM as the translator sees it. */
export interface Source {
  readonly rom: Uint32Array;
  /** Addresses that are left to the interpreter whatever they hold. */
  readonly breakpoints: ReadonlySet<number>;
  /** Whether another routine already has a block that starts here. */
  isTranslated(pc: number): boolean;
}

function usesPort({ operands }: Instruction): boolean {
  return operands.some(({ kind }) => kind === 'port');
}

export function writesPort({ operands }: Instruction): boolean {
  return operands[0]?.kind === 'port';
}

function writesStr({ operands: [first] }: Instruction): boolean {
  return first?.kind === 'register' && first.name === 'STR';
}

export function isUnconditional(condition: Condition | undefined): boolean {
  return condition?.test === 'always' && !condition.inverted;
}

/** Where a jump, call or ENDLOOP goes, if the ROM says. For ENDLOOP it is a guess that the code must check. */
export function knownTarget(rom: Uint32Array, { pc, instruction }: Step): number | undefined {
  if (instruction.operation === 'endLoop') {
    for (let at = pc - 1; at >= Math.max(0, pc - MAX_LOOP_WORDS); at--) {
      if (instructionAt(rom, at)?.operation === 'beginLoop') return at + 1;
    }
    return undefined;
  }
  const [operand] = instruction.operands;
  if (!instruction.condition) return undefined;
  if (operand.kind === 'vector') return rom[VCALL_VECTORS + operand.number] & 0xffff;
  return operand.kind === 'constant' ? operand.value : undefined;
}

function stepAt({ rom, breakpoints }: Source, pc: number): Step | undefined {
  const instruction = pc < ROM_WORDS && !breakpoints.has(pc) ? instructionAt(rom, pc) : undefined;
  if (!instruction || instruction.oddity) return undefined;
  const [operand] = instruction.operands;
  if (operand?.kind === 'vector' && rom[VCALL_VECTORS + operand.number] === ERASED) return undefined;
  return usesPort(instruction) && instruction.shape === 'string' ? undefined : { pc, instruction };
}

/**
 * An instruction, or an RPT with the one that it repeats. Nothing for what the interpreter keeps: whatever must be
 * reported, and port accesses by the string.
 */
function unitAt(source: Source, pc: number): Step[] {
  const step = stepAt(source, pc);
  if (step?.instruction.operation !== 'repeat') return step ? [step] : [];
  const repeated = stepAt(source, pc + step.instruction.size);
  return repeated?.instruction.repeatable && !usesPort(repeated.instruction) ? [step, repeated] : [];
}

export function addressAfter({ pc, instruction }: Step): number {
  return pc + instruction.size;
}

function fallsThrough({ operation, condition }: Instruction): boolean {
  if (operation === 'return' || operation === 'returnFromInterrupt') return false;
  return !(operation === 'jump' && isUnconditional(condition));
}

/** After these the budget, or the cost of what follows, is known only at run time, or other code runs first. */
function endsBlock(unit: readonly Step[]): boolean {
  const { instruction } = unit[unit.length - 1];
  const { operation, operands } = instruction;
  if (unit.length > 1 && unit[0].instruction.operands[0].kind !== 'constant') return true;
  if (writesStr(instruction) && operands[1].kind !== 'constant') return true;
  return !fallsThrough(instruction) || writesPort(instruction) || ['call', 'idle', 'beginLoop'].includes(operation);
}

/** The addresses at which a block must start, among those reached from `entry` without following calls. */
function findStarts(source: Source, entry: number): Set<number> {
  const starts = new Set([entry]);
  const seen = new Set<number>();
  // A set visits what is added while it is being walked.
  for (const start of starts) {
    for (let pc = start; seen.size < MAX_ROUTINE_STEPS && !source.isTranslated(pc); ) {
      const unit = unitAt(source, pc);
      if (unit.length === 0 || seen.has(pc)) break;
      seen.add(pc);
      const last = unit[unit.length - 1];
      const target = last.instruction.operation === 'call' ? undefined : knownTarget(source.rom, last);
      if (target !== undefined) starts.add(target);
      if (!fallsThrough(last.instruction)) break;
      pc = addressAfter(last);
      if (endsBlock(unit)) starts.add(pc);
    }
  }
  return new Set([...starts].filter((start) => seen.has(start)));
}

function leadOf(steps: readonly Step[]): Pick<Block, 'lead' | 'leadPerStr'> {
  let [lead, leadPerStr] = [0, 0];
  let str: number | undefined;
  let repeat: number | undefined;
  for (const { instruction } of steps.slice(0, -1)) {
    const isString = instruction.shape === 'string';
    lead += clocksOf(instruction, repeat ?? (isString ? (str ?? 0) : undefined));
    if (isString && (repeat ?? str) === undefined) leadPerStr += instruction.clocksPerCount;
    repeat = instruction.operation === 'repeat' ? instruction.fields.k : undefined;
    if (writesStr(instruction)) str = instruction.fields.k;
  }
  return { lead, leadPerStr };
}

function cutBlock(source: Source, start: number, stopsAt: (pc: number, steps: number) => boolean): Block | undefined {
  const steps: Step[] = [];
  let loops = false;
  for (let unit = unitAt(source, start); unit.length > 0; ) {
    steps.push(...unit);
    const last = unit[unit.length - 1];
    loops = last.instruction.operation !== 'call' && knownTarget(source.rom, last) === start;
    if (loops || endsBlock(unit) || stopsAt(addressAfter(last), steps.length)) break;
    unit = unitAt(source, addressAfter(last));
  }
  return steps.length > 0 ? { start, steps, loops, ...leadOf(steps) } : undefined;
}

/** The blocks of the routine at `entry`, in address order; none if the interpreter keeps its first instruction. */
export function findRoutine(source: Source, entry: number): Block[] {
  const starts = findStarts(source, entry);
  const blocks: Block[] = [];
  let total = 0;
  const stopsAt = (pc: number, steps: number): boolean =>
    steps >= MAX_BLOCK_STEPS || starts.has(pc) || source.isTranslated(pc);
  for (const start of starts) {
    const block = cutBlock(source, start, stopsAt);
    if (!block) continue;
    blocks.push(block);
    total += block.steps.length;
    const last = block.steps[block.steps.length - 1];
    const next = addressAfter(last);
    if (total < MAX_ROUTINE_STEPS && fallsThrough(last.instruction) && !source.isTranslated(next)) starts.add(next);
  }
  return blocks.sort((a, b) => a.start - b.start);
}

/** The same instructions as blocks of one, which can stop and start at every boundary. */
export function singleSteps(blocks: readonly Block[]): Block[] {
  const singles = new Map<number, Block>();
  for (const { steps } of blocks) {
    for (let index = 0; index < steps.length; ) {
      const unit = steps.slice(index, index + (steps[index].instruction.operation === 'repeat' ? 2 : 1));
      singles.set(unit[0].pc, { start: unit[0].pc, steps: unit, loops: false, ...leadOf(unit) });
      index += unit.length;
    }
  }
  return [...singles.values()];
}
