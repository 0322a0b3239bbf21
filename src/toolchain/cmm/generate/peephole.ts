/** Removes the slack between neighbouring instructions. */
import { addition, type Instruction, type Line, POP, TOP } from './code.ts';

const LOADS = new Set(['mov', 'movb', 'zac']);

export function tighten(lines: Line[]): Line[] {
  return letInterruptsIn(dropNeedlessTests(mergeStackMoves(dropRepeatedLoads(lines))));
}

/** No interrupt is taken directly after INTE or in a repeat, so turning them on and off again needs a NOP between. */
function letInterruptsIn(lines: Line[]): Line[] {
  let previous: string | undefined;
  return lines.map((line) => {
    if (line.kind === 'label') return line;
    const followsInte = previous === 'inte';
    previous = line.kind === 'control' ? line.statements[0] : undefined;
    const needsNop = followsInte && line.kind === 'control' && line.statements.includes('intd');
    return needsNop ? { ...line, statements: ['nop', ...line.statements] } : line;
  });
}

function isComparison({ mnemonic }: Instruction): boolean {
  return mnemonic === 'cmp' || mnemonic === 'cmpb';
}

/** Whatever writes A0 also sets ZF by it. */
function writesA0(instruction: Instruction): boolean {
  return instruction.operands[0]?.text === 'a0' && !isComparison(instruction) && instruction.mnemonic !== 'shl';
}

function writesMemory({ operands }: Instruction): boolean {
  return operands[0]?.text[0] === '*';
}

/** Names a load of A0 from a constant or a variable; such a load may be left out if A0 already holds the same. */
function describeLoad(instruction: Instruction): string | undefined {
  const { mnemonic, operands } = instruction;
  if (!writesA0(instruction) || !LOADS.has(mnemonic)) return undefined;
  const source = operands[1];
  return !source || source.kind === 'constant' || source.kind === 'variable'
    ? `${mnemonic} ${source?.text}`
    : undefined;
}

/** Knowledge ends at every label and call, so a loop that waits for an interrupt handler reads its variable anew. */
function dropRepeatedLoads(lines: Line[]): Line[] {
  const held = new Set<string>();
  return lines.filter((line) => {
    if (line.kind !== 'instruction') {
      if (line.kind !== 'jump') held.clear();
      return true;
    }
    const load = describeLoad(line);
    if (load && held.has(load)) return false;
    const [target, source] = line.operands;
    const storesA0 = writesMemory(line) && line.mnemonic === 'mov' && source.text === 'a0';
    if (writesA0(line) || (writesMemory(line) && !storesA0)) held.clear();
    // A word written may hold a byte that was read, so only words and constants stay known.
    if (storesA0) for (const known of held) if (known.startsWith('movb *')) held.delete(known);
    if (storesA0 && target.kind === 'variable') held.add(`mov ${target.text}`);
    if (load) held.add(load);
    return true;
  });
}

/** The bytes by which the line moves R7, if it does nothing else. */
function stackMove(line: Line | undefined): number | undefined {
  if (line?.kind !== 'instruction' || line.operands[0]?.text !== 'r7') return undefined;
  return (line.mnemonic.startsWith('add') ? 1 : -1) * (line.operands[1].number as number);
}

function leavesStackAlone(line: Line): boolean {
  return line.kind === 'instruction' && !line.operands.some(({ text }) => /^\*?r7/.test(text));
}

/** Where R7 falls and then moves again with no use between, it moves once. It is never lower than it would have been. */
function mergeStackMoves(lines: Line[]): Line[] {
  const result: Line[] = [];
  for (const line of lines) {
    const move = stackMove(line);
    const index = move === undefined ? -1 : result.findLastIndex((earlier) => !leavesStackAlone(earlier));
    const previous = result[index];
    const before = stackMove(previous) ?? 0;
    if (move !== undefined && before < 0) {
      const merged = before + move === 0 ? [] : [addition(line.at, 'r7', before + move)];
      result.splice(index, 1);
      result.push(...merged);
    } else if (move === 2 && previous?.kind === 'instruction' && previous.operands.at(-1) === POP) {
      result[index] = { ...previous, operands: previous.operands.with(-1, TOP) };
    } else {
      result.push(line);
    }
  }
  return result;
}

/** JZ and JNZ need no comparison with 0 if ZF still tells of A0. */
function dropNeedlessTests(lines: Line[]): Line[] {
  let flagTellsOfA0 = false;
  return lines.filter((line, index) => {
    if (line.kind !== 'instruction') {
      if (line.kind !== 'jump') flagTellsOfA0 = false;
      return true;
    }
    const next = lines[index + 1];
    const isTest =
      isComparison(line) && next.kind === 'jump' && (next.conditional === 'z' || next.conditional === 'nz');
    if (isTest && flagTellsOfA0) return false;
    if (isComparison(line) || line.operands[0]?.text.startsWith('a0')) flagTellsOfA0 = isTest || writesA0(line);
    return true;
  });
}
