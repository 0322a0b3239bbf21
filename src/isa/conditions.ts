/** The conditions of jumps, calls and test-flag instructions (User's Guide Table 4-31). */

/** Each code, with its name and the name of its inverse. Codes below `ALWAYS` are inferred. */
export const CONDITIONS = [
  { code: 0b00000, name: 'Z', inverse: 'NZ' },
  { code: 0b00001, name: 'S', inverse: 'NS' },
  { code: 0b00010, name: 'C', inverse: 'NC' },
  { code: 0b00011, name: 'B', inverse: 'NB' },
  { code: 0b00100, name: 'A', inverse: 'NA' },
  { code: 0b00101, name: 'G', inverse: 'NG' },
  { code: 0b00110, name: 'E', inverse: 'NE' },
  { code: 0b00111, name: 'O', inverse: 'NO' },
  { code: 0b01000, name: 'RC', inverse: 'RNC' },
  { code: 0b01001, name: 'RA', inverse: 'RNA' },
  { code: 0b01010, name: 'RE', inverse: 'RNE' },
  { code: 0b01011, name: 'RZP', inverse: 'RNZP' },
  { code: 0b01100, name: 'RLZP', inverse: 'RNLZP' },
  { code: 0b01101, name: 'L', inverse: 'NL' },
  { code: 0b10000, name: 'TF1', inverse: 'NTF1' },
  { code: 0b10001, name: 'TF2', inverse: 'NTF2' },
  { code: 0b10010, name: 'TAG', inverse: 'NTAG' },
  { code: 0b10011, name: 'IN1', inverse: 'NIN1' },
  { code: 0b10100, name: 'IN2', inverse: 'NIN2' },
  { code: 0b11000, name: 'XZ', inverse: 'XNZ' },
  { code: 0b11001, name: 'XS', inverse: 'XNS' },
  { code: 0b11010, name: 'XG', inverse: 'XNG' },
] as const;

/** The code of JMP and CALL. It has no name, and its inverse is never true. */
export const ALWAYS = 0b10101;

export type ConditionName = (typeof CONDITIONS)[number]['name'];

/** These test a register, which a call has no field to name. */
export const REGISTER_CONDITIONS: readonly ConditionName[] = ['RZP', 'RLZP'];

/** Other spellings (inferred). */
export const CONDITION_ALIASES: Readonly<Record<string, string>> = {
  NAE: 'B',
  AE: 'NB',
  NBE: 'A',
  BE: 'NA',
  NLE: 'G',
  LE: 'NG',
  NGE: 'L',
  GE: 'NL',
  XNLE: 'XG',
  XLE: 'XNG',
  RNBE: 'RA',
  RBE: 'RNA',
  RZ: 'RE',
  RNZ: 'RNE',
};

/** The `c` and `N` fields for a name or alias in capitals. */
export function conditionFields(spelling: string): { c: number; N: number } | undefined {
  const wanted = Object.hasOwn(CONDITION_ALIASES, spelling) ? CONDITION_ALIASES[spelling] : spelling;
  const condition = CONDITIONS.find(({ name, inverse }) => wanted === name || wanted === inverse);
  return condition && { c: condition.code, N: Number(wanted === condition.inverse) };
}
