import type { CommandModule } from 'yargs';
import { InputError } from '../support/errors.ts';
import { flag, jobsOption, repeatable, single } from './options.ts';
import {
  type EngineArguments,
  engineSettings,
  type ReportArguments,
  reporterNames,
  withEngineOptions,
  withReportOptions,
} from './run-options.ts';

interface RunArguments extends EngineArguments, ReportArguments {
  suites: string[];
  golden?: string;
  update?: boolean;
  prune?: boolean;
  phrase?: string[];
  case?: string[];
  grep?: string[];
  tag?: string[];
  'last-failed'?: boolean;
  shard?: string;
  list?: boolean;
  jobs?: number;
  bail?: boolean;
  watch?: boolean;
  keep?: boolean;
  coverage?: boolean;
  'coverage-library'?: boolean;
}

export const runCommand: CommandModule<object, RunArguments> = {
  command: 'run <suites..>',
  describe: 'Run suites on the emulated chip and check the sound against goldens',
  builder: (yargs) => {
    const own = yargs
      .positional('suites', {
        type: 'string',
        array: true,
        demandOption: true,
        default: undefined,
        describe: 'A path, else SUITE.csv, else vectors/SUITE.csv',
      })
      .option('jobs', jobsOption)
      .option('bail', flag('Start no case after one has failed'))
      .option('watch', flag('Run again whenever a suite or a file that it uses changes'))
      .option('update', flag('Record the goldens that are missing or differ'))
      .option('phrase', repeatable("With --update, accept only cases that differ by this phrase's new speech data"))
      .option('prune', flag('With --update, remove the goldens that no case owns'))
      .option('golden', single("The folder of the goldens (default: the project's golden)"))
      .group(['update', 'phrase', 'prune', 'golden'], 'Goldens:')
      .option('case', repeatable('Only the case of exactly this name; --prune then removes no orphan'))
      .option('grep', repeatable('Only names that match this regular expression'))
      .option('tag', repeatable('Only cases with this tag, or with !TAG those without'))
      .option('last-failed', flag('Only cases that failed when they last ran'))
      .option('shard', single('Only part I/N of the cases; also writes report.json for harness merge'))
      .option('list', flag('Print the names of the cases and run nothing'))
      .group(['case', 'grep', 'tag', 'last-failed', 'shard', 'list'], 'Selection:');
    return withEngineOptions(withReportOptions(own))
      .option('keep', { ...flag('Leave the sound of passing cases in the output folder too'), group: 'Reports:' })
      .option('coverage', { ...flag('Write the lines that ran to lcov.info'), group: 'Reports:' })
      .option('coverage-library', { ...flag('The same, with the lines of the bundled library too'), group: 'Reports:' })
      .example('$0 run suite', 'Run vectors/suite.csv')
      .example('$0 run suite --update --grep hello', 'Accept the new sound of a case')
      .example('$0 run suite --strict --fill random', 'Look for faults that zeroed RAM hides')
      .example('$0 run suite --shard 2/4 --reporter junit', 'Run a quarter, as one job of a CI matrix');
  },

  async handler(argv) {
    const { suites, golden, out, update = false, prune = false, bail = false, keep = false } = argv;
    const coversLibrary = argv['coverage-library'] ?? false;
    const coverage = argv.coverage || coversLibrary;
    if (prune && !update) throw new InputError('--prune removes goldens, so it needs --update too');
    if (argv.phrase && !update) throw new InputError('--phrase says what to accept, so it needs --update too');
    if (update && argv.watch) throw new InputError('--update with --watch would record every edit unheard; use one');
    const { listSelection, parseShard, runAndReport, watchAndReport } = await import('./run-and-report.ts');
    const options = {
      ...engineSettings(argv),
      ...{ suites, golden, out, update, prune, bail, keep, coverage, coversLibrary, jobs: argv.jobs },
      phrases: argv.phrase,
      names: argv.case,
      grep: argv.grep ?? [],
      tags: argv.tag ?? [],
      lastFailed: argv.lastFailed ?? false,
      shard: argv.shard === undefined ? undefined : parseShard(argv.shard),
      ci: !['', '0', 'false'].includes(process.env.CI?.toLowerCase() ?? ''),
    };
    if (argv.list) listSelection(options);
    else if (argv.watch) await watchAndReport(options, reporterNames(argv));
    else process.exitCode = (await runAndReport(options, reporterNames(argv))) ? 0 : 1;
  },
};
