/**
 * Each file under `fixtures` states in its comments what its lines must give:
 *
 *     words: 1C024 00005          the line's words, with `at 0x900` in front to check the address too
 *     symbol: ram 18              the kind and value of the name that the line defines
 *     error at "a1": some text    an error on that line, with the caret under `a1`; likewise `warning`
 *
 * Any error or warning that a file does not state fails it.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError } from '../support/errors.ts';
import { packagePath } from '../support/package-path.ts';
import { assembleText } from './index.ts';

const FOLDER = packagePath('src/toolchain/fixtures');
const fixtures = readdirSync(FOLDER, { recursive: true }).filter((name) => name.endsWith('.asm'));

function matchLines(lines, pattern) {
  return lines.flatMap((text, index) => {
    const match = pattern.exec(text);
    return match ? { line: index + 1, text, ...match.groups } : [];
  });
}

function expectMessages(problems, stated) {
  const expected = stated.map(({ line, text, token, part }) =>
    expect.objectContaining({
      line,
      excerpt: text,
      column: token ? text.indexOf(token) + 1 : expect.any(Number),
      message: expect.stringContaining(part),
    }),
  );
  expect(problems).toEqual(expected);
}

function attempt(text, options) {
  try {
    return { firmware: assembleText(text, options), errors: [] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { errors: error.problems };
  }
}

test.each(fixtures)('%s', (name) => {
  const file = join(FOLDER, name);
  const text = readFileSync(file, 'utf8');
  const lines = text.split('\n');
  const { firmware, errors } = attempt(text, { file, strict: text.startsWith('; options: strict') });
  expectMessages(errors, matchLines(lines, /; error(?: at "(?<token>.+?)")?: (?<part>.*)/));
  if (!firmware) return;

  expectMessages(firmware.warnings, matchLines(lines, /; warning(?: at "(?<token>.+?)")?: (?<part>.*)/));
  for (const stated of matchLines(lines, /(?:at (?<address>0x\w+) )?words: (?<words>[\dA-F ]+)$/)) {
    const { address, words } = firmware.lines.find(({ line }) => line === stated.line);
    const expected = stated.words.split(' ').map((word) => Number.parseInt(word, 16));
    expect([...firmware.rom.subarray(address, address + words)], stated.text).toEqual(expected);
    if (stated.address) expect(address, stated.text).toBe(Number(stated.address));
  }
  for (const { text, name, kind, value } of matchLines(lines, /(?<name>\w+).*; symbol: (?<kind>\S+) (?<value>\w+)/)) {
    expect(firmware.symbols.get(name), text).toMatchObject({ kind, value: Number(value) });
  }
});
