/** The page of `--reporter html`: failures first, each with its sounds, its diagnostics and how to accept it. */

import { relative, sep } from 'node:path';
import { describeFinding, formatSeconds } from '../../simulation/outcome.ts';
import { nameOf } from '../../simulation/transcript/entry.ts';
import { type CaseResult, type CaseStatus, countByStatus, type RunReport } from '../../suite/results.ts';
import { plural } from '../../support/plural.ts';
import { type FailureGroup, groupAccept, groupFailures, groupHeadline } from '../groups.ts';
import { type Notice, noticesOf, updateRemark } from '../wording.ts';
import { DifferenceViews } from './case-differences.ts';
import { type Content, type Html, html } from './markup.ts';
import { commandBox, page } from './page.ts';

const STATUS_ORDER: CaseStatus[] = ['failed', 'updated', 'passed', 'skipped'];
const OPEN_FAILURES = 3;

/** The page in pieces. Its links lead from `folder`, where it is to be written. */
export async function htmlReport(report: RunReport, folder: string): Promise<Iterable<Uint8Array>> {
  const { cases } = report;
  const showsSuite = cases.some(({ suite }) => suite !== cases[0].suite);
  const views = new DifferenceViews(cases);
  const rowOf = async (result: CaseResult, isOpen: boolean): Promise<Html> =>
    caseRow(result, caseDetails(result, await views.of(result), folder), showsSuite, isOpen);

  const rows: Html[] = [];
  for (const [index, group] of groupFailures(cases).entries()) {
    const members: Html[] = [];
    for (const result of group.cases) members.push(await rowOf(result, index < OPEN_FAILURES && members.length === 0));
    rows.push(members.length === 1 ? members[0] : groupSection(group, members));
  }
  for (const status of STATUS_ORDER.slice(1)) {
    for (const result of cases.filter((one) => one.status === status)) rows.push(await rowOf(result, false));
  }

  const verdict = describeVerdict(report);
  const body = html`
    ${header(report, verdict)}
    <main>
      ${filterBar(report)}
      ${noticesOf(report).map(noticeCard)}
      <div class="cases card">${rows}<p class="no-match" hidden>No case matches.</p></div>
    </main>`;
  return page('report', `${verdict} · test report`, body).pieces();
}

function groupSection(group: FailureGroup, members: Html[]): Html {
  const accept = groupAccept(group);
  return html`<section class="group failed">
    <header>
      <h2><i class="status" aria-hidden="true"></i>${plural(members.length, 'case')}</h2>
      <p>${groupHeadline(group)}</p>
      ${accept !== undefined && commandBox(accept)}
    </header>
    ${members}
  </section>`;
}

function describeVerdict(report: RunReport): string {
  const { failed, passed, updated } = countByStatus(report.cases);
  const all = plural(report.cases.length, 'case');
  if (failed > 0) return `${failed} of ${all} failed`;
  const failing = noticesOf(report).flatMap(({ name, fails }) => (fails ? name : []));
  if (failing.length > 0) return `Failed for ${failing.join(' and ')}`;
  return updated > 0 ? `${plural(updated, 'case')} updated, ${passed} passed` : `${plural(passed, 'case')} passed`;
}

function header(report: RunReport, verdict: string): Html {
  const { cases, shard, hostSeconds } = report;
  const counts = countByStatus(cases);
  const emulated = cases.reduce((sum, { run }) => sum + (run?.seconds ?? 0), 0);
  const facts = [
    [...new Set(cases.map(({ file }) => file))].join(', '),
    shard && `shard ${shard.index} of ${shard.count}`,
    `${emulated.toFixed(1)} s emulated in ${hostSeconds.toFixed(1)} s`,
  ];
  const shares = STATUS_ORDER.map(
    (status) => counts[status] > 0 && html`<i class="${status}" style="flex:${counts[status]}"></i>`,
  );
  return html`<header class="masthead">
    <p class="eyebrow">msp50-harness · test report</p>
    <h1>${verdict}</h1>
    <p class="lede">${facts.filter(Boolean).join(' · ')}</p>
    <div class="tally" aria-hidden="true">${shares}</div>
  </header>`;
}

function filterBar({ cases }: RunReport): Html {
  const counts = countByStatus(cases);
  const option = (value: string, name: string, count: number): Html => html`<label class="chip">
    <input type="radio" name="status" value="${value}" autocomplete="off" ${value === '' && 'checked'}>
    <b>${name}</b> <small>${count}</small>
  </label>`;
  return html`<div class="filter needs-script">
    <input type="search" autocomplete="off" aria-label="Filter the cases" placeholder="Filter by name, tag or message">
    <div class="chips" role="radiogroup" aria-label="Status">
      ${option('', 'all', cases.length)}
      ${STATUS_ORDER.map((status) => counts[status] > 0 && option(status, status, counts[status]))}
    </div>
  </div>`;
}

function noticeCard({ fails, message, files }: Notice): Html {
  const list = files.length > 0 && html`<ul class="findings">${files.map((file) => html`<li>${file}</li>`)}</ul>`;
  return html`<div class="notice card${fails && ' failed'}"><b>${message}</b>${list}</div>`;
}

function remarkOn(result: CaseResult): string {
  const { status, failures, accepted = [], tolerated, diagnostics } = result;
  if (failures.length > 1) return `${failures[0].message}, and ${failures.length - 1} more`;
  if (failures.length > 0) return failures[0].message;
  if (status === 'updated')
    return [updateRemark(result), ...new Set(accepted.flatMap(({ cause }) => cause ?? []))].join('; ');
  if (tolerated !== undefined) return `within tolerance: ${tolerated}`;
  if (diagnostics.length > 0) return plural(diagnostics.length, 'warning');
  return status === 'skipped' ? 'not run' : '';
}

function caseRow(result: CaseResult, details: Html, showsSuite: boolean, isOpen: boolean): Html {
  const { suite, name, status, tags } = result;
  return html`<details class="case ${status}" ${isOpen && 'open'}>
    <summary>
      <i class="status" role="img" aria-label="${status}"></i>
      <b class="name">${showsSuite && html`<span>${suite} /</span> `}<bdi>${name}</bdi></b>
      <span class="headline">${remarkOn(result)}</span>
      <span class="tags">${tags.map((tag) => html`<small>${tag}</small> `)}</span>
    </summary>
    <div class="body">${details}</div>
  </details>`;
}

function caseDetails(result: CaseResult, sounds: Content, folder: string): Html {
  const { failures, diagnostics, run, accept, said = [] } = result;
  const findings = [
    ...failures
      .filter(({ difference }, index) => index > 0 && !difference)
      .map(({ message }) => ({ severity: 'error', text: message })),
    ...diagnostics
      .map((finding) => ({ severity: finding.severity, text: describeFinding(finding) }))
      .filter(({ text }) => !failures.some(({ message }) => message === text)),
  ];
  const facts = [
    said.length > 0 && failures.length === 0 && `said ${said.map(nameOf).join(', ')}`,
    `${result.file}:${result.line}`,
    run && `${formatSeconds(run.seconds)} emulated, ${plural(run.cycles, 'cycle')}, ended by ${run.stop}`,
    run?.samples && `${plural(run.samples, 'sample')} at ${run.sampleRate} Hz`,
  ];
  const links = [result.goldenWav, result.actualWav].map(
    (wav) => wav !== undefined && html` · <a href="${linkTo(wav, folder)}">${wav}</a>`,
  );
  return html`
    ${findings.length > 0 && html`<ul class="findings">${findings.map(({ severity, text }) => html`<li class="${severity}">${text}</li>`)}</ul>`}
    ${sounds}
    ${accept !== undefined && html`<p class="note">If the change is intended, accept it:</p>${commandBox(accept)}`}
    <p class="note">${facts.filter(Boolean).join(' · ')}${links}</p>`;
}

/** A relative address that can only ever mean a file, whatever the path holds. */
function linkTo(file: string, folder: string): string {
  const wellFormed = Buffer.from(relative(folder, file)).toString();
  return ['.', ...wellFormed.split(sep).map(encodeURIComponent)].join('/');
}
