import { InputError } from '../../support/errors.ts';
import { quote } from '../../support/problems.ts';
import type { Defines } from '../firmware.ts';

/** `NAME`, `NAME=text` or `NAME text`. As with a C compiler, a name alone is 1. */
export function parseDefine(text: string): [name: string, value: string] | undefined {
  const match = /^([A-Za-z_]\w*)(?:[\s=]+(.*))?$/s.exec(text);
  return match ? [match[1], match[2] ?? '1'] : undefined;
}

/** The `--define` options of a command. */
export function parseDefines(options: readonly string[]): Defines {
  const entries = options.map((option) => {
    const entry = parseDefine(option);
    if (!entry) throw new InputError(`--define takes NAME or NAME=VALUE, not ${quote(option)}`);
    return entry;
  });
  return Object.fromEntries(entries);
}
