/**
 * Runs the rows of specs/*.txt, whose values were worked out from the chip's description and not by running it:
 *
 *     code | state before | everything that changes | clocks | clocks under RPT n, or `no` if it cannot be repeated
 *
 * Numbers in a state are hexadecimal. `AC4=1,2` fills AC4 and AC5, and `0*32` is 32 zeros. `@20` and `tag@20` are the
 * word and the tag at a byte address. `alu:ZC` gives all of OF, SF, ZF and CF by naming those that are set; `r:` does
 * the same for RCF and RZF, and `x:` for XSF and XZF. `T` says that TAG is loaded, and `!code` names a diagnostic.
 * A row is about its last instruction, or the one marked `>`.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import { describe, expect, test } from 'vitest';
import { decode } from '../isa/decode.ts';
import { FORMS } from '../isa/table.ts';
import { ENGINES, TestChip } from '../testing/test-chip.ts';
import { REGISTERS } from './registers.ts';

const DEFAULTS = 'XM=0 UM=0 OM=0 FM=0 IM=0 STR=0 AP0=0 AP1=4 AP2=8 AP3=C R1=20 R5=6 R6=40 R7=100';
const FLAG_GROUPS = { alu: ['OF', 'SF', 'ZF', 'CF'], r: ['RCF', 'RZF'], x: ['XSF', 'XZF'] };
const FLAGS = [...Object.values(FLAG_GROUPS).flat(), 'TF1', 'TF2', 'TAG'];
const BRANCH_TARGET = 0x1000;
const COUNT = 3;
const LEFT_TO_INTERPRETER = /^(INS|OUTS) |!string-step/;

const folder = new URL('./specs/', import.meta.url);
const ROWS = readdirSync(folder)
  .filter((name) => name.endsWith('.txt'))
  .flatMap((name) => readFileSync(new URL(name, folder), 'utf8').split(/\r?\n/))
  .filter((line) => line && !line.startsWith('#'))
  .map((line) => {
    const [code, before, changes, clocks, repeated] = line.split('|').map((column) => column.trim());
    const lines = code.replace('> ', '').split(' / ');
    const subject = code.startsWith('>') ? 0 : lines.length - 1;
    const rewrite = (edit) => lines.with(subject, edit(lines[subject])).join(' / ');
    return { title: `${code}, given ${before}`, rewrite, before, changes, clocks: Number(clocks), repeated };
  });

function placeName(place, index) {
  const [space, address] = place.split('@');
  if (address === undefined) return index === 0 ? place : `AC${Number(place.slice(2)) + index}`;
  return `${space || 'ram'}:${(Number.parseInt(address, 16) >> (space === 'rom' ? 0 : 1)) + index}`;
}

function parseState(text, loadedTag) {
  return text.split(/ +/).flatMap((token) => {
    if (token === '' || token.startsWith('!')) return [];
    if (token === 'T') return [['TAG', loadedTag]];
    const [group, letters] = token.split(':');
    if (letters) return FLAG_GROUPS[group].map((flag) => [flag, Number(letters.includes(flag.at(-2)))]);
    const [place, list] = token.split('=');
    const values = list.split(',').flatMap((item) => {
      const [digits, times = 1] = item.split('*');
      return Array(Number(times)).fill(Number.parseInt(digits, 16));
    });
    return values.map((value, index) => [placeName(place, index), value]);
  });
}

function snapshot(machine) {
  const { cells, ram, tags } = machine.state;
  const registers = Object.fromEntries([...REGISTERS].map(([name, { cell }]) => [name, cells[cell]]));
  return {
    ...registers,
    PG: machine.pins.read('PG'),
    asleep: Number(machine.asleep),
    ram: ram.slice(),
    tag: tags.slice(),
  };
}

/** Starts from noise, with every flag at `background` and every tag at its opposite, so a stray change shows. */
function execute(code, state, engine, background) {
  const testChip = new TestChip(`${code} / done: nop`, { engine, randomSeed: 1 + background });
  const { machine } = testChip;
  machine.state.tags.fill(1 - background);
  for (const flag of FLAGS) machine.set(flag, background);
  for (const [name, value] of parseState(`${DEFAULTS} ${state}`)) {
    if (name === 'PF') machine.pins.drive(name, value);
    else machine.set(name, value);
  }
  const before = { ...snapshot(machine), PC: testChip.address('done') };
  machine.run({ maxCycles: 1000, breakpoints: [testChip.address('done'), BRANCH_TARGET] });
  const wasTranslated = testChip.translator?.statistics.executedCycles > 0;
  return { machine, wasTranslated, before, after: snapshot(machine), clocks: machine.cycles, codes: testChip.codes };
}

function withChanges(state, changes, machine) {
  for (const [name, value] of changes) {
    const [space, word] = name.split(':');
    if (name === 'STAT') {
      machine.set(name, value);
      for (const bit of [...FLAGS, 'XM', 'UM', 'OM', 'FM', 'IM']) state[bit] = machine.get(bit);
    } else if (word) state[space][word] = value;
    else state[name] = value;
  }
  return state;
}

/** Vitest's equality is slow on all of RAM, so it is asked only to explain a difference. */
function expectSameState(actual, expected) {
  if (!isDeepStrictEqual(actual, expected)) expect(actual).toEqual(expected);
}

function subjectOf(row) {
  if (!row.subject) {
    const testChip = new TestChip(row.rewrite((line) => `subject: ${line}`));
    const address = testChip.address('subject');
    row.subject = decode(testChip.firmware.rom[address], testChip.firmware.rom[address + 1]);
  }
  return row.subject;
}

function clocksFor(formula) {
  const [, factor, constant] = /^(?:(\d*)n\+)?(\d+)$/.exec(formula);
  return (factor === undefined ? 0 : Number(factor || 1) * COUNT) + Number(constant);
}

/** What RPT must be equal to: the instruction written out, a string of that length, or a single run. */
function withoutRepeat(row) {
  const { shape } = subjectOf(row);
  if (row.repeated === 'no' || shape === 'continuation') return row.rewrite((line) => `nop / ${line}`);
  if (shape === 'string') return row.rewrite((line) => `mov str, ${COUNT} / ${line}`);
  return row.rewrite((line) => `${line} / `.repeat(COUNT + 1) + line);
}

describe.each(ENGINES)('on the %s', (engine) => {
  test.each(ROWS.map((row) => [row.title, row]))('%s', (_, row) => {
    for (const background of [0, 1]) {
      const code = row.rewrite((line) => line);
      const { machine, wasTranslated, before, after, clocks, codes } = execute(code, row.before, engine, background);
      expectSameState(after, withChanges(before, parseState(row.changes, 1 - background), machine));
      expect(clocks).toBe(row.clocks);
      if (!LEFT_TO_INTERPRETER.test(row.title + row.changes)) expect(wasTranslated).toBe(engine === 'translator');
      expect(codes).toEqual(row.changes.match(/(?<=!)\S+/g) ?? []);
    }
  });

  test.each(ROWS.filter((row) => row.repeated).map((row) => [row.title, row]))('RPT before %s', (_, row) => {
    const code = row.rewrite((line) => `rpt ${COUNT} / ${line}`);
    const { before, after, clocks, codes } = execute(code, row.before, engine, 0);
    row.unrepeated ??= execute(withoutRepeat(row), row.before, 'interpreter', 0).after;
    const { unrepeated } = row;
    if (row.repeated === 'no') {
      expectSameState(after, unrepeated);
      expect(clocks).toBe(1 + row.clocks);
      expect(codes).toEqual(['not-repeatable']);
    } else {
      const STR = subjectOf(row).shape === 'string' ? before.STR : unrepeated.STR;
      expectSameState(after, { ...unrepeated, PC: before.PC, STR });
      expect(clocks).toBe(1 + clocksFor(row.repeated));
      expect(codes).not.toContain('not-repeatable');
    }
  });
});

test('every form has a row as a word and as a string, and each of them one under RPT', () => {
  const covered = ROWS.filter((row) => row.repeated).map(subjectOf);
  const lacks = (form, isString) => !covered.some((one) => one.form === form && (one.shape !== 'word') === isString);
  const missing = FORMS.flatMap((form) => [
    ...(lacks(form, false) ? [`${form.mnemonic} ${form.operands}`] : []),
    ...(form.stringMnemonic && lacks(form, true) ? [`${form.stringMnemonic} ${form.operands}`] : []),
  ]);
  expect(missing).toEqual([]);
});
