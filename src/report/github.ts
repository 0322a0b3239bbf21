/** Annotations and the job summary of GitHub Actions. */

import { relative, resolve } from 'node:path';
import { describeFinding, ownPlace } from '../simulation/outcome.ts';
import { caseKey, hasFailed, type RunReport } from '../suite/results.ts';
import { formatProblem, type Problem } from '../support/errors.ts';
import { portablePath } from '../support/portable-path.ts';
import { type FailureGroup, groupFailures, groupHeadline, groupLines, listNames } from './groups.ts';
import { abridge, failureLines, noticesOf, printable, summaryLine } from './wording.ts';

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
  const path = file && portablePath(relative(workspace, resolve(file)));
  const properties = Object.entries({ file: path, line, title })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${percentEncode(printable(String(value)), /[%:,]/g)}`);
  return `::${level} ${properties.join(',')}::${percentEncode(lines.map(printable).join('\n'), /[%\n]/g)}\n`;
}

function titleOf({ cases }: FailureGroup): string {
  return cases.length === 1 ? caseKey(cases[0]) : `${cases.length} cases of ${cases[0].suite}`;
}

function annotationOfGroup(group: FailureGroup): Annotation {
  const [first, ...others] = group.cases;
  const lines = others.length === 0 ? failureLines(first) : [groupHeadline(group), ...groupLines(group, false)];
  return { level: 'error', file: first.file, line: first.line, title: titleOf(group), lines };
}

/** A failure or a group is marked at its first row of the suite, and each diagnostic once at its line of source. */
export function formatAnnotations(report: RunReport, workspace: string): string {
  const ofCases = groupFailures(report.cases).map(annotationOfGroup);
  const ofSources = new Map<string, Annotation>();
  for (const result of report.cases) {
    const title = caseKey(result);
    for (const finding of result.diagnostics) {
      const { severity: level, code } = finding;
      const { file, line } = ownPlace(finding);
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
  // GitHub keeps the first ten errors of a step, and one line of source may be the cause of every failed case.
  const all = [...ofSources.values(), ...ofRun, ...ofCases];
  return ['error', 'warning']
    .flatMap((wanted) => all.filter(({ level }) => level === wanted))
    .map((each) => formatAnnotation(each, workspace))
    .join('');
}

/** Marks the input errors for which a run was refused: those in sources, then in tables, then those of no line. */
export function formatRefusal(problems: readonly Problem[], workspace: string): string {
  const rank = ({ file = '', line }: Problem): number =>
    line === undefined ? 2 : /\.(?:csv|tsv|txt)$/i.test(file) ? 1 : 0;
  const annotate = ({ file, line, message }: Problem): string =>
    formatAnnotation({ level: 'error', file, line, title: 'harness run', lines: [message] }, workspace);
  return problems
    .toSorted((a, b) => rank(a) - rank(b))
    .map(annotate)
    .join('');
}

/** Character references leave nothing for Markdown or HTML to act on. */
function markdownText(text: string): string {
  return printable(text).replace(/[\\`*_[\]<>&|~$@#!]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function formatJobSummary(report: RunReport): string {
  const failed = groupFailures(report.cases);
  const row = (group: FailureGroup): string => {
    const { cases } = group;
    const lines =
      cases.length === 1
        ? cases[0].failures.map(({ message }) => message)
        : [groupHeadline(group), listNames(cases, false)];
    return `| ${markdownText(titleOf(group))} | ${abridge(lines).map(markdownText).join('<br>')} |`;
  };
  const table = ['| Case | What went wrong |', '|---|---|', ...failed.slice(0, MAX_SUMMARY_ROWS).map(row)].join('\n');
  const blocks = [`### ${hasFailed(report) ? '✗' : '✓'} ${summaryLine(report)}`];
  if (failed.length > 0) blocks.push(table);
  if (failed.length > MAX_SUMMARY_ROWS) blocks.push(`And ${failed.length - MAX_SUMMARY_ROWS} more.`);
  blocks.push(...noticesOf(report).map(({ message }) => `${markdownText(message)}.`));
  return `${blocks.join('\n\n')}\n\n`;
}

export function formatRefusalSummary(problems: readonly Problem[]): string {
  const lines = abridge(problems.map((problem) => formatProblem({ ...problem, excerpt: undefined })));
  return `### ✗ Refused\n\n${lines.map((line) => `- ${markdownText(line)}\n`).join('')}\n`;
}
