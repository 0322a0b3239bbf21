/** One instruction as source text, spelt so that the assembler gives back the same words. */
import { ALWAYS, CONDITIONS } from '../../isa/conditions.ts';
import { type Condition, decode, type Instruction, type MemoryOperand, type Operand } from '../../isa/decode.ts';
import { MAX_SHORT_OFFSET } from '../../isa/fields.ts';
import { hex, ROM_ADDRESS_MASK } from '../../isa/memory-map.ts';
import { testsRegister } from '../assembler/mnemonics.ts';
import type { Firmware } from '../firmware.ts';
import { symbolUpTo } from '../locate.ts';

export interface Disassembly {
  text: string;
  words: 1 | 2;
}

/** Names for addresses; undefined leaves the number. */
export interface AddressNames {
  rom(address: number): string | undefined;
  ram(address: number): string | undefined;
}

const NO_NAMES: AddressNames = { rom: () => undefined, ram: () => undefined };

export function namesOf(firmware: Firmware): AddressNames {
  return {
    rom(address) {
      const label = symbolUpTo(firmware, 'rom', address);
      return label?.value === address ? label.name : undefined;
    },
    ram(address) {
      const variable = symbolUpTo(firmware, 'ram', address);
      if (!variable || variable.value === address) return variable?.name;
      return address < variable.value + (variable.size ?? 0)
        ? `${variable.name}+${address - variable.value}`
        : undefined;
    },
  };
}

/** The instruction at `address`. With `firmware`, addresses are shown by their names. */
export function disassemble(rom: ArrayLike<number>, address: number, firmware?: Firmware): Disassembly {
  const [word, next] = [rom[address & ROM_ADDRESS_MASK], rom[(address + 1) & ROM_ADDRESS_MASK]];
  return disassembleWords(word, next ?? 0, firmware ? namesOf(firmware) : NO_NAMES);
}

/** Words that no instruction spells come out as `.DATA17`, with the reason. */
export function disassembleWords(word: number, next: number, names = NO_NAMES): Disassembly {
  const instruction = decode(word, next);
  if (!instruction) return { text: `${spellRaw([word])} ; unassigned opcode`, words: 1 };
  const { size } = instruction;
  const obstacle = whyUnspellable(instruction);
  if (!obstacle) return { text: spell(instruction, names), words: size };
  return { text: `${spellRaw([word, next].slice(0, size))} ; ${obstacle}`, words: size };
}

export function spellRaw(words: readonly number[]): string {
  return `.DATA17 ${words.map((word) => hex(word, 5)).join(', ')}`;
}

function whyUnspellable({ oddity, form, fields }: Instruction): string | undefined {
  if (oddity === 'no-string-form') return `${form.mnemonic} with the string bit, though it has no string form`;
  if (oddity === 'return-address-mode') return `${form.mnemonic} with an address other than *R7--`;
  if (oddity === 'unassigned-condition') return 'unassigned condition';
  if (oddity === 'filter-register' && fields.r % 2 === 1) return `${form.mnemonic} with an odd register`;
  const isBranch = form.mnemonic.endsWith('cc');
  if (fields.c === ALWAYS && (fields.N === 1 || !isBranch))
    return `a condition that is ${fields.N ? 'never' : 'always'} true`;
  return undefined;
}

function spell(instruction: Instruction, names: AddressNames): string {
  const operands = instruction.operands.flatMap(
    (operand, index) => spellOperand(operand, index, instruction, names) ?? [],
  );
  if (instruction.pointerStep !== 0) operands.push(instruction.pointerStep > 0 ? '++A' : '--A');
  return `${mnemonicOf(instruction)} ${operands.join(', ')}`.trimEnd();
}

function mnemonicOf({ form, shape, condition, operation }: Instruction): string {
  if (!condition || !form.mnemonic.endsWith('cc'))
    return shape === 'word' ? form.mnemonic : (form.stringMnemonic as string);
  if (condition.test === 'always') return operation === 'jump' ? 'JMP' : 'CALL';
  return form.mnemonic[0] + conditionName(condition);
}

function conditionName({ test, inverted }: Condition): string {
  return inverted ? (CONDITIONS.find(({ name }) => name === test)?.inverse as string) : test;
}

function spellOperand(
  operand: Operand,
  index: number,
  instruction: Instruction,
  names: AddressNames,
): string | undefined {
  const { form, fields, pointer } = instruction;
  const namesRegister = fields.r !== 0 || testsRegister(fields.c);
  switch (operand.kind) {
    case 'accumulator':
    case 'lookup':
      return `${operand.kind === 'lookup' ? '*' : ''}A${pointer}${operand.offset ? '~' : ''}`;
    case 'register':
      return operand.name;
    case 'pointerStep':
      if (form.operands[index] === '*Rx') return `*R${operand.register}++`;
      if (operand.post !== 'none') return `R${operand.register}${operand.post}`;
      return namesRegister ? `R${operand.register}` : undefined;
    case 'constant':
      if (form.operands[index] === 'pma16') return names.rom(operand.value) ?? hex(operand.value);
      return form.operands[index] === 'imm16' ? spellWord(operand.value) : spellSmall(operand.value);
    case 'romString':
      return names.rom(operand.address) ?? hex(operand.address);
    case 'vector':
      return spellSmall(operand.number);
    case 'port':
      return hex(operand.address, 2);
    case 'memory':
      return spellMemory(operand, names);
    case 'flag':
      return `${operand.inverted ? '!' : ''}*${operand.relative ? 'R6+' : ''}${operand.offset}`;
    case 'condition':
      return conditionName(operand) + (namesRegister ? `, R${operand.register}` : '');
  }
}

/** Numbers near zero read best in decimal, and all others in hexadecimal. */
const LARGEST_DECIMAL = 32;

function spellSmall(value: number): string {
  return value <= LARGEST_DECIMAL ? String(value) : hex(value, 2);
}

function spellWord(value: number): string {
  if (value <= LARGEST_DECIMAL) return String(value);
  return value >= 0x10000 - LARGEST_DECIMAL ? String(value - 0x10000) : hex(value);
}

function spellMemory({ mode, register, post, offset }: MemoryOperand, names: AddressNames): string {
  if (mode === 'direct') return `*${names.ram(offset) ?? hex(offset)}`;
  if (mode === 'indirect') return `*R${register}${post === 'none' ? '' : post}`;
  if (mode === 'indexed') return `*R${register}+R5`;
  // A minus keeps the long form where a plus would be assembled in the short one.
  const mustStayLong = mode === 'relative' && register === 6 && offset <= MAX_SHORT_OFFSET;
  if (mustStayLong || offset >= 0x8000) return `*R${register}-${spellSmall(-offset & 0xffff)}`;
  return `*R${register}+${spellSmall(offset)}`;
}
