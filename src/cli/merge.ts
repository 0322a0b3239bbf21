import type { CommandModule } from 'yargs';
import { type ReportArguments, reporterNames, withReportOptions } from './run-options.ts';

interface MergeArguments extends ReportArguments {
  reports: string[];
}

export const mergeCommand: CommandModule<object, MergeArguments> = {
  command: 'merge <reports..>',
  describe: 'Join the reports of the shards of a run; fail if a case failed or a shard is missing',
  builder: (yargs) =>
    withReportOptions(yargs)
      .positional('reports', {
        type: 'string',
        array: true,
        demandOption: true,
        default: undefined,
        describe: 'The report.json of each shard, or folders that hold them',
      })
      .example('$0 merge shards', 'Join every report.json under shards/ into out/report.json')
      .example('$0 merge shards --reporter html --reporter junit', 'Also make one page and one JUnit file'),

  async handler(argv) {
    const { mergeAndReport } = await import('./run-and-report.ts');
    process.exitCode = (await mergeAndReport(argv.reports, reporterNames(argv), argv.out)) ? 0 : 1;
  },
};
