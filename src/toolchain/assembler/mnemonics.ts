/** Every spelling of an instruction, drawn from the instruction table. */
import { ALWAYS, CONDITION_ALIASES, CONDITIONS, conditionFields, REGISTER_CONDITIONS } from '../../isa/conditions.ts';
import type { Form } from '../../isa/form.ts';
import { FORMS } from '../../isa/table.ts';

export interface Mnemonic {
  readonly name: string;
  readonly forms: Form[];
  readonly isString: boolean;
  /** Of a jump or call to a label. */
  readonly condition: { readonly c: number; readonly N: number } | undefined;
}

/** A name or alias of each condition. */
export const CONDITION_SPELLINGS: readonly string[] = [
  ...CONDITIONS.flatMap(({ name, inverse }) => [name, inverse]),
  ...Object.keys(CONDITION_ALIASES),
];

export function testsRegister(conditionCode: number | undefined): boolean {
  return REGISTER_CONDITIONS.some((name) => conditionFields(name)?.c === conditionCode);
}

function listMnemonics(): Map<string, Mnemonic> {
  const mnemonics = new Map<string, Mnemonic>();
  const add = (name: string, form: Form, condition?: Mnemonic['condition']): void => {
    const known = mnemonics.get(name);
    if (known) known.forms.push(form);
    else mnemonics.set(name, { name, forms: [form], isString: name === form.stringMnemonic, condition });
  };
  for (const form of FORMS) {
    if (form.mnemonic.endsWith('cc')) {
      const isJump = form.operation === 'jump';
      add(isJump ? 'JMP' : 'CALL', form, { c: ALWAYS, N: 0 });
      for (const spelling of CONDITION_SPELLINGS) {
        const condition = conditionFields(spelling);
        if (isJump || !testsRegister(condition?.c)) add(form.mnemonic[0] + spelling, form, condition);
      }
    } else {
      add(form.mnemonic, form);
      if (form.stringMnemonic) add(form.stringMnemonic, form);
    }
  }
  return mnemonics;
}

let mnemonics: Map<string, Mnemonic> | undefined;

/** By name, in capitals. */
export function allMnemonics(): ReadonlyMap<string, Mnemonic> {
  mnemonics ??= listMnemonics();
  return mnemonics;
}
