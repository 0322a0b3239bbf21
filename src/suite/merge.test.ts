import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { formatJunit } from '../report/junit.ts';
import { scratchFolder } from '../testing/command.ts';
import { mutationsOf, refusals, sampleReport, sampleResult } from '../testing/sample-project.ts';
import { mergeReports } from './merge.ts';
import { parseReport, reportPieces } from './report-file.ts';
import { hasFailed } from './results.ts';

const json = (report) => Buffer.concat([...reportPieces(report)]).toString();

function shard(index, cases, { count = 2, selection = 'same', ran, ...more } = {}) {
  return json(sampleReport(cases, { shard: { index, count, selection, ran }, ...more }));
}

const FIRST = shard(1, [sampleResult('a', { line: 2 }), sampleResult('c', { line: 4 })]);
const SECOND = shard(2, [sampleResult('b', { line: 3 })]);

test('joins the shards in the order of the suite, passing over an earlier merge', () => {
  const folder = scratchFolder({
    '1/report.json': FIRST,
    '2/out/report.json': SECOND,
    'report.json': json(sampleReport([])),
  });
  const report = mergeReports([folder, join(folder, '1/report.json')]);
  expect(report.cases.map(({ name }) => name)).toEqual(['a', 'b', 'c']);
  expect(hasFailed(report)).toBe(false);
});

test('fails if a shard is missing', () => {
  const report = mergeReports([scratchFolder({ 'report.json': SECOND })]);
  expect(report.missingShards).toEqual([{ index: 1, count: 2 }]);
  expect(hasFailed(report)).toBe(true);
});

test("keeps a shard's failure, and finds its sound beside its report", () => {
  const failed = sampleResult('b', { failures: [{ kind: 'audio', message: 'differs' }], actualWav: 'out/suite/b.wav' });
  const orphans = { files: ['golden/suite/x.wav'], outcome: 'failed' };
  const folder = scratchFolder({
    '1/report.json': FIRST,
    '2/report.json': shard(2, [failed], { orphans }),
    '2/suite/b.wav': '',
  });
  const report = mergeReports([folder]);
  expect(report.cases.find(({ name }) => name === 'b')).toMatchObject({
    status: 'failed',
    actualWav: join(folder, '2/suite/b.wav'),
  });
  expect(report.orphans).toEqual(orphans);
});

test.each([
  ['the same shard', FIRST, 'it is shard 1/2, and so is'],
  ['a shard of another split', shard(2, [], { count: 3 }), 'it is one of 3 shards'],
  ['a shard of other cases', shard(2, [], { selection: 'other' }), 'split from other cases'],
  ['a shard of another version', shard(2, [], { ran: { options: {}, files: {} } }), 'another version of the harness'],
  ['a whole run', json(sampleReport([])), 'not the report of a shard'],
  ['a cut report', SECOND.slice(0, 200), 'was cut short'],
  ['a later version', SECOND.replace('"version":1', '"version":2'), 'update msp50-harness'],
  ['a damaged report', SECOND.replace('"passed"', '"fine"'), 'damaged'],
  ['other JSON', 'null', 'not a report of harness run'],
])('refuses %s', (_, content, message) => {
  const folder = scratchFolder({ 'a.json': FIRST, 'b.json': content });
  expect(() => mergeReports([join(folder, 'a.json'), join(folder, 'b.json')])).toThrow(message);
});

test('a damaged report is refused by name, or else is fit to be reported', () => {
  const property = fc.property(mutationsOf([FIRST]), (text) => {
    for (const fault of refusals(() => formatJunit(parseReport(text, 'r.json')))) expect(fault).toMatch(/^r\.json: /);
  });
  fc.assert(property, { seed: 4, numRuns: 1000 });
});
