/** Annotations and the job summary of GitHub Actions. */
import { relative, resolve, sep } from 'node:path';
import { describeFinding } from '../simulation/outcome.ts';
import { type CaseResult, caseKey, hasFailed, type RunReport } from '../suite/results.ts';
import type { Problem } from '../support/errors.ts';
import { failureLines, headline, noticesOf, printable, summaryLine } from './wording.ts';

/** GitHub drops a summary of more than 1 MiB. */
const MAX_SUMMARY_ROWS = 100;

interface Annotation {
  level: 'error' | 'warning';
  file?: string;
  line?: number;
  title: string;
  lines: readonly string[];
}

function percentEncode(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}

function formatAnnotation({ level, file, line, title, lines }: Annotation, workspace: string): string {
  const path = file && relative(workspace, resolve(file)).replaceAll(sep, '/');
  const properties = Object.entries({ file: path, line, title })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${percentEncode(printable(String(value)), /[%:,]/g)}`);
  return `::${level} ${properties.join(',')}::${percentEncode(lines.map(printable).join('\n'), /[%\n]/g)}\n`;
}

/** A failure is marked at its row of the suite, and each diagnostic once at its line of source. */
export function formatAnnotations(report: RunReport, workspace: string): string {
  const ofCases: Annotation[] = [];
  const ofSources = new Map<string, Annotation>();
  for (const result of report.cases) {
    const title = caseKey(result);
    if (result.status === 'failed') {
      ofCases.push({ level: 'error', file: result.file, line: result.line, title, lines: failureLines(result) });
    }
    for (const finding of result.diagnostics) {
      const { severity: level, code, file, line } = finding;
      const key = `${level} ${code} ${file}:${line}`;
      if (file && !ofSources.has(key))
        ofSources.set(key, { level, file, line, title, lines: [describeFinding(finding)] });
    }
  }
  const ofRun = noticesOf(report).map(
    ({ fails, name, message, files }): Annotation => ({
      level: fails ? 'error' : 'warning',
      title: name,
      lines: [message, ...files],
    }),
  );
  return [...ofCases, ...ofRun, ...ofSources.values()].map((each) => formatAnnotation(each, workspace)).join('');
}

/** Marks the faults for which a run was refused. */
export function formatRefusal(problems: readonly Problem[], workspace: string): string {
  const annotate = ({ file, line, message }: Problem): string =>
    formatAnnotation({ level: 'error', file, line, title: 'harness run', lines: [message] }, workspace);
  return problems.map(annotate).join('');
}

/** Character references leave nothing for Markdown or HTML to act on. */
function markdownText(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>&|~$@#!]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function formatJobSummary(report: RunReport): string {
  const failed = report.cases.filter(({ status }) => status === 'failed');
  const row = (result: CaseResult): string =>
    `| ${markdownText(caseKey(result))} | ${markdownText(headline(result))} |`;
  const table = ['| Case | What went wrong |', '|---|---|', ...failed.slice(0, MAX_SUMMARY_ROWS).map(row)].join('\n');
  const blocks = [`### ${hasFailed(report) ? '✗' : '✓'} ${summaryLine(report)}`];
  if (failed.length > 0) blocks.push(table);
  if (failed.length > MAX_SUMMARY_ROWS) blocks.push(`And ${failed.length - MAX_SUMMARY_ROWS} more.`);
  blocks.push(...noticesOf(report).map(({ message }) => `${markdownText(message)}.`));
  return `${blocks.join('\n\n')}\n\n`;
}
