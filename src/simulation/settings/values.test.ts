import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parseDuration } from '../../support/duration.ts';
import { mutationsOf, refusals } from '../../testing/sample-project.ts';
import { parseSettings } from './settings.ts';
import { severityOf } from './severities.ts';

describe('durations', () => {
  test.each([
    ['250ms', { seconds: 0.25 }],
    ['2s', { seconds: 2 }],
    ['1,5s', { seconds: 1.5 }],
    ['0,250 s', { seconds: 0.25 }],
    ['1.500 S', { seconds: 1.5 }],
    ['.5 sec', { seconds: 0.5 }],
    ['9\u00a0ms', { seconds: 0.009 }],
    ['1 500 ms', { seconds: 1.5 }],
    ['20µs', { seconds: 0.00002 }],
    ['10min', { seconds: 600 }],
    ['24h', { seconds: 86_400 }],
    ['0', { seconds: 0 }],
    ['5000cy', { cycles: 5000 }],
    ['5,000 cycles', { cycles: 5000 }],
    ['1e6cy', { cycles: 1_000_000 }],
  ])('%s', (text, duration) => expect(parseDuration(text)).toEqual(duration));

  test.each([
    ['5', /needs a unit/],
    ['1,500s', /could be 1500 or 1.5/],
    ['-1s', /is not a time/],
    ['1.5cy', /is not a time/],
    ['2 weeks', /is not a time/],
    ['s', /is not a time/],
    ['49h', /limit of 48 emulated hours/],
    ['1e999s', /limit of 48 emulated hours/],
    ['1e13cy', /limit of 1000000000000 cycles/],
  ])('%s is refused', (text, message) => expect(() => parseDuration(text)).toThrow(message));
});

describe('cells', () => {
  test.each(['8000', '8 kHz', '8k', '8000.0', '8000,00', '8,000', '8.000 Hz', '8 000', '8,0 kHz', '8.00E+03'])(
    'the sample rate %s is 8000 Hz',
    (text) => expect(parseSettings({ sample_rate: text })).toEqual({ sampleRate: 8000 }),
  );

  test.each([
    [
      { dac_bits: '10-bit', oversample: '2×', volume: '3.0' },
      { dacBits: 10, oversample: 2, volume: 3 },
    ],
    [
      { speed: '125%', pitch: '0,8' },
      { speed: 1.25, pitch: 0.8 },
    ],
    [
      { device: 'msp50c605', firmware: 'CELP' },
      { device: 'C605', firmware: 'celp' },
    ],
    [
      { speech: 'a b.qfm; words\\c.qfm', phrase: 'one two,one' },
      { speech: ['v/a b.qfm', 'v/words/c.qfm'], phrases: ['one', 'two', 'one'] },
    ],
    [
      { until: 'done', load_at: '1400h' },
      { until: 'done', loadAt: 0x1400 },
    ],
    [{ until: '0x812' }, { until: 0x812 }],
    [{ until: '2h' }, { until: { seconds: 7200 } }],
  ])('%j', (cells, settings) => expect(parseSettings(cells, 'v')).toEqual(settings));

  test('set takes registers, memory and symbols', () => {
    const { set } = parseSettings({ set: 'AC0 = -1; ram:0x10=0b101, buffer[2]=start;' });
    expect(set.map(({ place, value }) => [place, value])).toMatchObject([
      [{ base: 'AC0' }, -1],
      [{ space: 'ram', base: 16 }, 5],
      [{ base: 'buffer', index: 2 }, 'start'],
    ]);
  });

  test('expect tells measures, variables and text apart', () => {
    const cell = 'seconds_passed==3; load ≤ 60%; ram:load<>0; display2="a; b=c"; host=1 0x02; Rate>8kHz';
    expect(parseSettings({ expect: cell }).expect).toMatchObject([
      { kind: 'value', place: { base: 'seconds_passed' }, relation: '=', value: 3 },
      { kind: 'measure', measure: 'load', relation: '<=', amount: { value: 60 } },
      { kind: 'value', place: { space: 'ram', base: 'load' }, relation: '!=' },
      { kind: 'part', name: 'display2', wanted: '"a; b=c"' },
      { kind: 'part', wanted: '0x01 0x02' },
      { kind: 'measure', measure: 'sample_rate', relation: '>', amount: { value: 8000 } },
    ]);
  });

  test('a later severity beats an earlier one, and `all` spares the checks that end a run', () => {
    const { checks } = parseSettings({ checks: 'ram-range=warning; ret-stall=error; all=off; DAC_CLIP=error' });
    const severities = ['dac-underrun', 'ram-range', 'dac-clip', 'ret-stall'].map((code) => severityOf(code, checks));
    expect(severities).toEqual(['off', 'off', 'error', 'error']);
  });

  test.each([
    [{ dac_bits: '12' }, 'dac_bits: "12" should be a whole number from 8 to 10'],
    [{ oversample: '3' }, 'should be 1, 2, 4 or 8'],
    [{ device: 'C615' }, 'choose from C614'],
    [{ timeout: '0' }, 'above zero'],
    [{ set: 'a=1 b=2' }, 'with ";" between entries'],
    [{ set: 'a=1.000' }, 'neither a whole number nor a symbol'],
    [{ set: 'a b=1' }, 'is not a place'],
    [{ expect: 'count<=' }, 'should be a name, one of'],
    [{ expect: 'count=>3' }, 'should be a name, one of'],
    [{ expect: 'lenght=2s' }, 'did you mean "length"?'],
    [{ expect: 'load<=60' }, 'a variable of that name is ram:load'],
    [{ expect: 'latency<50us' }, 'should be a number of cycles'],
    [{ expect: 'length=5cy' }, 'should be a time'],
    [{ expect: 'display>"a"' }, 'only with = or !='],
    [{ checks: 'dac-clp=off' }, 'did you mean "dac-clip"?'],
    [{ checks: 'ret-stall=off' }, 'always an error'],
  ])('%j is refused', (cells, message) => expect(() => parseSettings(cells)).toThrow(message));

  test('every faulty entry of every cell is listed', () => {
    expect(refusals(() => parseSettings({ volume: '9', expect: 'a; b=1; c', duration: 'long' }))).toHaveLength(4);
  });
});

describe('damaged cells', () => {
  const samples = {
    duration: ['250ms', '1,5 s', '5000cy'],
    until: ['done', '0x812', '2s'],
    set: ['AC0=5; ram:0x10=-1; buffer[2]=start'],
    expect: ['count=3; PG=0x00FF; load<=60%; length>1.5s', 'display1="12:00"; host=1 2; latency<200cy'],
    checks: ['all=warning; dac-clip=off'],
    sample_rate: ['8 kHz', '8,000.0'],
    speed: ['1.25', '80%'],
  };

  test.each(Object.entries(samples))('%s gives sound numbers or a message that names the column', (column, texts) => {
    const property = fc.property(mutationsOf(texts), (text) => {
      const faults = refusals(() =>
        JSON.stringify(parseSettings({ [column]: text }), (_, value) => {
          if (typeof value === 'number') expect(Number.isFinite(value)).toBe(true);
          return value;
        }),
      );
      for (const fault of faults) expect(fault).toMatch(new RegExp(`^${column}: `));
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  });

  test.each([...'1 ,"“[a='])('a cell of 60,000 times %j is dealt with at once', (mark) => {
    const started = process.cpuUsage();
    const cells = Object.fromEntries(Object.keys(samples).map((column) => [column, `1${mark.repeat(60_000)}?`]));
    expect(refusals(() => parseSettings(cells)).length).toBeGreaterThan(0);
    expect(process.cpuUsage(started).user).toBeLessThan(2e6);
  });
});
