/** The reporters that speak once a run is over. Each is loaded only when it is asked for. */
import { appendFileSync } from 'node:fs';
import { hasFailed, type RunReport } from '../suite/results.ts';
import type { InputError } from '../support/errors.ts';
import { withFileErrors, writeWhole } from '../support/files.ts';
import { clearReports, removeGreenReports, reportFile } from './report-files.ts';

export const DEFAULT_OUT = 'out';
export const REPORTER_NAMES = ['list', 'json', 'junit', 'github', 'html'] as const;
export type ReporterName = (typeof REPORTER_NAMES)[number];

/** Annotations name files from the root of the repository, wherever the command runs. */
function workspace(): string {
  return process.env.GITHUB_WORKSPACE ?? '.';
}

function tellGithub(annotations: string, summary: string): void {
  const file = process.env.GITHUB_STEP_SUMMARY;
  process.stdout.write(annotations);
  if (file) withFileErrors(file, 'write', () => appendFileSync(file, summary));
}

/** Gives the file that it wrote, if it writes one. */
type Reporter = (report: RunReport, out: string) => Promise<string | undefined>;

const REPORTERS: Record<Exclude<ReporterName, 'list'>, Reporter> = {
  async json(report, out) {
    const { reportPieces } = await import('../suite/report-file.ts');
    const file = reportFile('json', out);
    writeWhole(file, reportPieces(report));
    return file;
  },
  async junit(report, out) {
    const { formatJunit } = await import('../report/junit.ts');
    const file = reportFile('junit', out);
    writeWhole(file, formatJunit(report));
    return file;
  },
  async html(report, out) {
    const { htmlReport } = await import('../report/html/test-report.ts');
    const file = reportFile('html', out);
    writeWhole(file, await htmlReport(report, out));
    return file;
  },
  async github(report) {
    const { formatAnnotations, formatJobSummary } = await import('../report/github.ts');
    tellGithub(formatAnnotations(report, workspace()), formatJobSummary(report));
    return undefined;
  },
};

export async function writeReports(report: RunReport, names: readonly ReporterName[], out: string): Promise<void> {
  if (hasFailed(report)) removeGreenReports(out);
  for (const name of new Set(names)) {
    const file = name === 'list' ? undefined : await REPORTERS[name](report, out);
    if (file) console.log(`${name} report: ${file}`);
  }
}

export async function writeRefusal(error: InputError, names: readonly string[], out: string): Promise<void> {
  if (names.includes('github')) {
    const { formatRefusal, formatRefusalSummary } = await import('../report/github.ts');
    tellGithub(formatRefusal(error.problems, workspace()), formatRefusalSummary(error.problems));
  }
  if (names.includes('junit')) {
    const { formatJunitRefusal } = await import('../report/junit.ts');
    clearReports(['junit'], out);
    writeWhole(reportFile('junit', out), formatJunitRefusal(error));
  }
}
