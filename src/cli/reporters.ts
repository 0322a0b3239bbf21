/** The reporters that speak once a run is over. Each is loaded only when it is asked for. */
import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import type { RunReport } from '../suite/results.ts';
import type { InputError } from '../support/errors.ts';
import { withFileErrors, writeWhole } from '../support/files.ts';

export const REPORTER_NAMES = ['list', 'json', 'junit', 'github', 'html'] as const;
export type ReporterName = (typeof REPORTER_NAMES)[number];

/** Annotations name files from the root of the repository, wherever the command runs. */
function workspace(): string {
  return process.env.GITHUB_WORKSPACE ?? '.';
}

/** Gives the file that it wrote, if it writes one. */
type Reporter = (report: RunReport, out: string) => Promise<string | undefined>;

const REPORTERS: Record<Exclude<ReporterName, 'list'>, Reporter> = {
  async json(report, out) {
    const { REPORT_FILE, reportPieces } = await import('../suite/report-file.ts');
    const file = join(out, REPORT_FILE);
    writeWhole(file, reportPieces(report));
    return file;
  },
  async junit(report, out) {
    const { formatJunit } = await import('../report/junit.ts');
    const file = join(out, 'junit.xml');
    writeWhole(file, formatJunit(report));
    return file;
  },
  async html(report, out) {
    const { htmlReport } = await import('../report/html/test-report.ts');
    const file = join(out, 'report.html');
    writeWhole(file, await htmlReport(report, out));
    return file;
  },
  async github(report) {
    const { formatAnnotations, formatJobSummary } = await import('../report/github.ts');
    const summary = process.env.GITHUB_STEP_SUMMARY;
    process.stdout.write(formatAnnotations(report, workspace()));
    if (summary) withFileErrors(summary, 'write', () => appendFileSync(summary, formatJobSummary(report)));
    return undefined;
  },
};

export async function writeReports(report: RunReport, names: readonly ReporterName[], out: string): Promise<void> {
  for (const name of new Set(names)) {
    const file = name === 'list' ? undefined : await REPORTERS[name](report, out);
    if (file) console.log(`${name} report: ${file}`);
  }
}

export async function reportRefusal({ problems }: InputError, names: readonly ReporterName[]): Promise<void> {
  if (!names.includes('github')) return;
  const { formatRefusal } = await import('../report/github.ts');
  process.stdout.write(formatRefusal(problems, workspace()));
}
