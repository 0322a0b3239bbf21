/** JUnit XML, in the dialect that Jenkins, GitLab and the GitHub actions read. */
import type { CaseResult, RunReport } from '../suite/results.ts';
import type { InputError } from '../support/errors.ts';
import { failureLines, headline, type Notice, noticesOf, warningLines } from './wording.ts';

/** XML 1.0 has no way to write these, not even as references. */
const FORBIDDEN = /[^\t\n\r\u0020-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

function text(content: string): string {
  return content.replace(FORBIDDEN, '').replace(/[&<>"]/g, (mark) => ENTITIES[mark]);
}

type Attributes = Record<string, string | number>;

function attributes(values: Attributes): string {
  // A parser would turn bare white space in an attribute into blanks.
  const quoted = (value: string): string => text(value).replace(/[\t\n\r]/g, (mark) => `&#${mark.charCodeAt(0)};`);
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${quoted(String(value))}"`)
    .join('');
}

interface TestCase {
  suite: string;
  attributes: Attributes;
  seconds: number;
  outcome?: { element: 'failure' | 'error' | 'skipped'; attributes: Attributes; lines: readonly string[] };
  output: string[];
}

function ofResult(result: CaseResult): TestCase {
  const { suite, name, file, line, status, failures, hostSeconds, actualWav, tolerated } = result;
  const testCase: TestCase = { suite, attributes: { name, file, line }, seconds: hostSeconds, output: [] };
  if (status === 'skipped') {
    testCase.outcome = { element: 'skipped', attributes: { message: 'an earlier case failed' }, lines: [] };
  } else if (status === 'failed') {
    const type = failures[0]?.kind ?? 'error';
    const element = type === 'error' ? 'error' : 'failure';
    testCase.outcome = { element, attributes: { type, message: headline(result) }, lines: failureLines(result) };
  } else {
    testCase.output.push(...(tolerated ? [`within its tolerance, ${tolerated}`] : []), ...warningLines(result));
  }
  if (actualWav) testCase.output.push(`[[ATTACHMENT|${actualWav}]]`);
  return testCase;
}

/** A fault of the whole run shows as a failed test, or a CI page would be green beside a red job. */
function ofNotice({ name, message, files }: Notice): TestCase {
  const outcome = { element: 'failure' as const, attributes: { type: 'run', message }, lines: files };
  return { suite: 'harness', attributes: { name }, seconds: 0, outcome, output: [] };
}

function totals(cases: readonly TestCase[]): Attributes {
  const count = (element: string): number => cases.filter(({ outcome }) => outcome?.element === element).length;
  const time = cases.reduce((sum, { seconds }) => sum + seconds, 0).toFixed(3);
  return { tests: cases.length, failures: count('failure'), errors: count('error'), skipped: count('skipped'), time };
}

function formatCase({ suite, attributes: own, seconds, outcome, output }: TestCase): string {
  const start = `    <testcase${attributes({ ...own, classname: suite, time: seconds.toFixed(3) })}`;
  const child = (name: string, values: Attributes, lines: readonly string[]): string =>
    `      <${name}${attributes(values)}>${text(lines.join('\n'))}</${name}>\n`;
  const verdict = outcome ? child(outcome.element, outcome.attributes, outcome.lines) : '';
  const children = verdict + (output.length > 0 ? child('system-out', {}, output) : '');
  return children ? `${start}>\n${children}    </testcase>\n` : `${start}/>\n`;
}

export function formatJunit(report: RunReport): string {
  const notices = noticesOf(report).filter(({ fails }) => fails);
  return formatCases([...report.cases.map(ofResult), ...notices.map(ofNotice)], report.hostSeconds);
}

/** A run that was refused shows as one test with an error. */
export function formatJunitRefusal({ message }: InputError): string {
  const lines = message.split('\n');
  const outcome = { element: 'error' as const, attributes: { type: 'input', message: lines[0] }, lines };
  return formatCases([{ suite: 'harness', attributes: { name: 'refused' }, seconds: 0, outcome, output: [] }], 0);
}

function formatCases(cases: readonly TestCase[], seconds: number): string {
  const suites = [...new Set(cases.map(({ suite }) => suite))].map((name) => {
    const own = cases.filter(({ suite }) => suite === name);
    return `  <testsuite${attributes({ name, ...totals(own) })}>\n${own.map(formatCase).join('')}  </testsuite>\n`;
  });
  const root = attributes({ name: 'msp50-harness', ...totals(cases), time: seconds.toFixed(3) });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${root}>\n${suites.join('')}</testsuites>\n`;
}
