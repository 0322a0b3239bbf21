/** What a refused `run` or `merge` leaves behind: no earlier report, and the error where CI will show it. */
import { parseArgs } from 'node:util';
import { InputError } from '../support/errors.ts';
import { removeReports } from './report-files.ts';
import { DEFAULT_OUT, writeRefusal } from './reporters.ts';

/** Options, with or without a value, may stand before the command. */
function reportingCommand(args: readonly string[]): string | undefined {
  for (const [index, arg] of args.entries()) {
    if (arg === 'run' || arg === 'merge') return arg;
    if (!arg.startsWith('-') && !args[index - 1]?.startsWith('-')) break;
  }
  return undefined;
}

/** The command line may be the very thing that was refused, so it is read again here, forgivingly. */
export async function reportRefusal(error: InputError, args: string[]): Promise<void> {
  const options = { out: { type: 'string' }, reporter: { type: 'string', multiple: true } } as const;
  const { values } = parseArgs({ args, options, strict: false });
  const command = reportingCommand(args);
  if (command === undefined || (values.list && values.list !== 'false')) return;
  const out = typeof values.out === 'string' ? values.out : DEFAULT_OUT;
  const reporters = (values.reporter ?? []).flatMap((names) => `${names}`.split(','));
  for (const step of [() => removeReports(out, command === 'merge'), () => writeRefusal(error, reporters, out)]) {
    try {
      await step();
    } catch (further) {
      if (!(further instanceof InputError)) throw further;
      if (further.message !== error.message) console.error(further.message);
    }
  }
}
