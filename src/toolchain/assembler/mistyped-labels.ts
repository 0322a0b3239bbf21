/** In column 1 a mistyped `RET` is a valid label, and the program runs on past it. */

import { distance } from 'fastest-levenshtein';
import { isSpeechFile } from '../../speech/qfm/file-name.ts';
import { quote } from '../../support/problems.ts';
import type { Messages } from './messages.ts';
import { allMnemonics } from './mnemonics.ts';
import type { Item, Section } from './unit.ts';

function isSlipFor(word: string, mnemonic: string): boolean {
  const swapped = [...word.slice(1)].map((letter, at) => word.slice(0, at) + letter + word[at] + word.slice(at + 2));
  return distance(word, mnemonic) === 1 || swapped.includes(mnemonic);
}

/** Only a mnemonic that needs no operand can pass for a label: an operand after a label is an error. */
function mnemonicLike(name: string): string | undefined {
  const alone = [...allMnemonics().values()].filter(({ forms }) =>
    forms.some(({ operands }) => operands.every((operand) => operand === 'loopStep')),
  );
  return alone.find((mnemonic) => isSlipFor(name.toUpperCase(), mnemonic.name))?.name;
}

/** Call it once every name has been looked up. A label among data, such as the phrase `red`, is no instruction. */
export function warnOfMistypedLabels({ unit, labels, items }: Section, messages: Messages): void {
  const isCode = (item: Item | undefined): boolean => item?.content.kind === 'instruction';
  for (const { definition } of labels) {
    const { name, line, isUsed } = definition;
    const isAlone = line.text.replace(/;.*/, '').trimEnd() === name;
    if (isUsed || !isAlone || !/^[a-z]/i.test(name) || isSpeechFile(line.file)) continue;
    const mnemonic = mnemonicLike(name);
    if (mnemonic === undefined || unit.exports.some((exported) => exported.name === name)) continue;
    const before = items.findLastIndex((item) => item.line.order < line.order);
    if (!isCode(items[before]) && !isCode(items[before + 1])) continue;
    const advice = `did you mean ${mnemonic}? If it is a label, end it with a colon`;
    messages.warn(definition, `${quote(name)} is taken as a label, which nothing uses; ${advice}`);
  }
}
