/** Spellings that yargs would accept and then misread. Each is obeyed or refused here, before any command sees it. */
import { InputError } from '../support/errors.ts';
import { quote } from '../support/problems.ts';

const SWITCH_VALUES = new Map([
  ...['true', '1', 'yes', 'on'].map((word) => [word, true] as const),
  ...['false', '0', 'no', 'off'].map((word) => [word, false] as const),
]);

/** The part of a yargs instance that knows the present command's options. */
export interface OptionLists {
  getOptions(): { boolean: string[]; string: string[]; array: string[] };
  getGroups(): Record<string, string[]>;
}

const camelCase = (name: string): string => name.replace(/-(.)/g, (_, letter) => letter.toUpperCase());

/** yargs would take any last word `help` as a request, and exit with 0 having run nothing. It may be a file's name. */
export function asksForHelp(args: readonly string[]): boolean {
  return args.some((arg) => /^--help(?:=|$)/.test(arg)) || (args.length <= 2 && args.at(-1) === 'help');
}

/** `args` is the command line, and `argv` what yargs made of it, in which the switches are corrected. */
export function checkArguments(args: readonly string[], argv: Record<string, unknown>, yargs: OptionLists): void {
  const { boolean: switches, string: valued, array: lists } = yargs.getOptions();
  const positionals = yargs.getGroups()['Positionals:'] ?? [];
  const given = new Set<string>();
  const among = (names: string[], name: string): string | undefined =>
    names.find((known) => camelCase(known) === camelCase(name));
  for (const [index, arg] of args.entries()) {
    if (arg === '--' && index + 1 < args.length) {
      throw new InputError(`${quote(args[index + 1])} stands after "--", where nothing is read; leave the "--" out`);
    }
    const [, no, name = '', value] = /^--(no-)?([^=]+)(?:=(.*))?$/s.exec(arg) ?? [];
    if (no && among(valued, name)) throw new InputError(`there is no ${arg}; --${name} takes a value, or leave it out`);
    if (among(positionals, name)) throw new InputError(`--${name} is no option; give the ${name} without it`);
    const single = among(lists, name) ? undefined : among(valued, name);
    if (single && given.has(single)) console.error(`warning: --${single} is given again, and only the last counts`);
    if (single) given.add(single);
    const option = among(switches, name);
    if (option === undefined) continue;
    const written = value ?? (args[index + 1] === 'false' ? 'false' : 'true');
    const isOn = no ? false : SWITCH_VALUES.get(written.toLowerCase());
    if (isOn === undefined) throw new InputError(`--${name} is a switch, and cannot be ${quote(written)}`);
    argv[option] = argv[camelCase(option)] = isOn;
  }
}
