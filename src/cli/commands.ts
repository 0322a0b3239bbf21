import yargs from 'yargs/yargs';
import { InputError } from '../support/errors.ts';
import { packageVersion } from '../support/package-path.ts';
import { guardInputs } from '../support/write-guard.ts';
import { asksForHelp, checkArguments, type OptionLists } from './arguments.ts';
import { buildCommand } from './build.ts';
import { diffCommand } from './diff.ts';
import { disasmCommand } from './disasm.ts';
import { encodeCommand } from './encode.ts';
import { execCommand } from './exec.ts';
import { initCommand } from './init.ts';
import { inspectCommand } from './inspect.ts';
import { mergeCommand } from './merge.ts';
import { previewCommand } from './preview.ts';
import { reportRefusal } from './refusal.ts';
import { runCommand } from './run.ts';
import { onClosedPipe } from './signals.ts';

const BAD_INPUT = 2;
const WIDEST_HELP = 120;

// A reader that stops early, as `head` does, is no error.
onClosedPipe(() => {});
guardInputs();

const args = process.argv.slice(2);

interface WithUsage {
  getInternalMethods(): { getUsageInstance(): { cacheHelpMessage(): void } };
}

/** As a command starts, yargs lays out its help for a failure to show. We show none, and it takes longer than parsing. */
function dropUnusedHelp(parser: WithUsage): void {
  parser.getInternalMethods().getUsageInstance().cacheHelpMessage = (): void => {};
}

async function parseAndRun(): Promise<void> {
  const parser = yargs(args);
  if (!asksForHelp(args)) parser.help(false);
  dropUnusedHelp(parser as unknown as WithUsage);
  await parser
    .scriptName('harness')
    .parserConfiguration({ 'dot-notation': false })
    .middleware((argv) => checkArguments(args, argv, parser as unknown as OptionLists), true)
    .command(runCommand)
    .command(previewCommand)
    .command(encodeCommand)
    .command(buildCommand)
    .command(execCommand)
    .command(disasmCommand)
    .command(inspectCommand)
    .command(diffCommand)
    .command(mergeCommand)
    .command(initCommand)
    .example('$0 init toy', 'Start a project')
    .example('$0 run suite', 'Check vectors/suite.csv against its goldens')
    .example('$0 preview --help', 'See the options and examples of a command')
    .version(packageVersion())
    .locale('en')
    .wrap(Math.min(WIDEST_HELP, process.stdout.columns || WIDEST_HELP))
    .demandCommand(1, 'name a command')
    .recommendCommands()
    .strict()
    .fail((message, error) => {
      // What an option's parser refuses comes wrapped in an error of yargs.
      if (error?.name === 'YError') throw new InputError(error.message);
      throw error ?? new InputError(`${message}${message.endsWith('?') ? ' See' : '; see'} harness --help`);
    })
    .parseAsync();
}

parseAndRun().catch(async (error) => {
  if (!(error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = BAD_INPUT;
  await reportRefusal(error, args);
});
