import fc from 'fast-check';
import { ALWAYS, CONDITIONS } from '../isa/conditions.ts';
import { decode } from '../isa/decode.ts';
import { encode, type Fields, fieldsOf, STACK_POP } from '../isa/fields.ts';
import type { Form } from '../isa/form.ts';
import { erasedRom, INTERRUPT_VECTORS, PROTECTION_WORD, RESET_VECTOR, VCALL_VECTORS } from '../isa/memory-map.ts';
import { protectionWord } from '../isa/protection.ts';
import { FORMS } from '../isa/table.ts';
import { assembleText } from '../toolchain/index.ts';

const START = 0x0900;
const BODY = 0x0a00;
const EDGES = [0, 1, 2, 0x7fff, 0x8000, 0x8001, 0xfffe, 0xffff];
const USUAL_PORTS = [0x00, 0x04, 0x18, 0x1c, 0x2c, 0x30, 0x39, 0x3a, 0x3b];

/** Starts both timers and the DAC. The handler leaves traces of the state it finds, and does some arithmetic. */
const SCAFFOLD = `
        AORG ${START}
start   MOV A0, 0x027C
        OUT 0x3D, A0
        MOV R7, 0x400
        MOV A0, *0x4F0
        OUT 0x3B, A0
        MOV A0, *0x4F2
        OUT 0x3F, A0
        MOVB A0, 4
        OUT 0x34, A0
        MOV A0, 0x2C07
        OUT 0x38, A0
        INTE
        JMP ${BODY}
handler MOV *0x4F4, STAT
        MOV *0x4F6, A3
        MOV A3, *0x4F8
        XOR A3, *0x4F4
        MOV *0x4F8, A3
        OUT 0x30, A3
        MOV A3, *0x4F6
        MOV STAT, *0x4F4
        INTE
        IRET`;

/** One instruction of any form, as its position in the table and noise for its fields. */
export type Gene = readonly [form: number, noise: number, word2: number, style: number];

export const IDLE: Gene = [FORMS.findIndex(({ operation }) => operation === 'idle'), 0, 0, 0];

export const genes = fc.array(
  fc.tuple(fc.nat(FORMS.length + 40), fc.nat(0x1ffff), fc.nat(0xffff), fc.nat(255)).map((gene): Gene => gene),
  { minLength: 1, maxLength: 40, size: 'max' },
);

/** Past the end of the table, a gene picks one of the forms that shape the flow. */
const FAVOURED = FORMS.filter(({ operation }) =>
  /^(jump|repeat|endLoop|enableInterrupts|setMode|load)$/.test(operation),
);

function tame(form: Form, fields: Fields, style: number): Fields {
  if (style % 16 === 0) return fields;
  const tamed = { ...fields };
  if (form.operation === 'repeat' || form.operands[0] === 'STR') tamed.k %= 5;
  if (form.operands.length === 0) tamed.m = STACK_POP;
  if (form.operands.includes('*Rx')) tamed.r &= 2;
  if (form.operands.includes('port6')) tamed.p = USUAL_PORTS[fields.p % USUAL_PORTS.length];
  if (form.operands.includes('port4')) tamed.p = [0, 1, 6, 7, 12][fields.p % 5];
  tamed.c = fields.c < CONDITIONS.length ? CONDITIONS[fields.c].code : ALWAYS;
  return tamed;
}

function wordsOf([index, noise, word2, style]: Gene, bodyWords: number): number[] {
  const form = FORMS[index] ?? FAVOURED[noise % FAVOURED.length];
  const first = encode(form, tame(form, fieldsOf(form, noise), style));
  const { size, condition, operands } = decode(first, 0) as NonNullable<ReturnType<typeof decode>>;
  // A target may be any word of the body: the middle of a block, or the second word of an instruction.
  const target = BODY + (word2 % bodyWords);
  const isComputed = condition !== undefined && operands[0].kind === 'lookup';
  if (isComputed) return [0x1c024 | (fieldsOf(form, first).a << 8), target, first];
  if (size === 1) return [first];
  if (condition) return [first, target];
  return [first, [word2, EDGES[word2 % EDGES.length], word2 % 0x100, word2 % 0x400][style >> 6]];
}

/** Instructions that pass a value to one another: through accumulators, their pointer, tags, RAM, and registers. */
const LOOP_FAMILIES = [
  ['MOV AP0, 1', 'MOV AP0, 2', 'ZAC A0', 'ADDB A0, 1'],
  ['MOV A0, A0~', 'ADDB A0, 1', 'ADD A0~, A0, 3', 'MOV A1, A1~', 'ZAC A0, ++A', 'NOTACS A0, A0', 'EXTSGNS A0'],
  ['MOV TF1, !*5', 'MOV *5, TF1', 'SFLAG *5', 'MOV TF1, *5', 'MOVT *10, TF1'],
  ['MOV A0, *8', 'ADDB A0, 1', 'MOV *8, A0', 'MOV A0, *0x4F8', 'IN A0, 0x3B', 'IN A0, 0x00', 'OUT 0x2C, A0'],
  ['CALL routine', 'IN A0, 0x2C', 'ANDB A0, 3', 'ADDB A0, 1', 'OUT 0x2C, A0', 'OUT 0x1C, A0', 'OUT 0x18, A0', 'ZAC A0'],
  ['MOVB R0, 8', 'MOVB R1, 8', 'MOV MR, 3', 'ZAC A0', 'FIR A0, *R0', 'MULAPL A0, *R0++', 'MOVS A0, PH'],
];

/** Two to five instructions, which may or may not change something from pass to pass. */
export const shortLoops = fc
  .constantFrom(...LOOP_FAMILIES)
  .chain((family) => fc.array(fc.noBias(fc.constantFrom(...family)), { minLength: 2, maxLength: 5, size: 'max' }));

/** A ROM whose body is the lines in an endless loop, under the timers' interrupts. */
export function romOfLoop(lines: readonly string[]): Uint32Array {
  const rom = romOf([IDLE], false);
  const source = [` AORG ${BODY}`, 'ZAC A3', 'OUT 0x34, A3\nagain', ...lines, 'JMP again\nroutine IN A1, 0x18', 'RET'];
  rom.set(assembleText(source.join('\n ')).rom.subarray(BODY, BODY + 2 * source.length), BODY);
  return rom;
}

export const scaffold = assembleText(SCAFFOLD);

/** A ROM whose body is the genes in an endless loop, under interrupts from both timers and the DAC. */
export function romOf(body: readonly Gene[], protects: boolean): Uint32Array {
  const rom = erasedRom();
  rom.set(scaffold.rom.subarray(START, BODY), START);
  const length = body.flatMap((gene) => wordsOf(gene, 1)).length;
  const jumpToBody = [0x102a0, BODY];
  // Wherever a wild return lands, it soon finds its way back.
  for (let at = BODY; at < VCALL_VECTORS; at += 8) rom.set(jumpToBody, at + 6);
  for (let at = 0; at < START; at += 8) rom.set(jumpToBody, at + 6);
  rom.set([...body.flatMap((gene) => wordsOf(gene, length)), 0x1ffff, ...jumpToBody], BODY);
  for (let vector = 0; vector < 0xf0; vector++) rom[VCALL_VECTORS + vector] = BODY + (vector % length);
  rom.fill(scaffold.symbols.get('handler')?.value as number, INTERRUPT_VECTORS, INTERRUPT_VECTORS + 8);
  if (protects) rom[PROTECTION_WORD] = protectionWord(0x0fff) as number;
  rom[RESET_VECTOR] = START;
  return rom;
}
