import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../src/support/package-path.ts';
import { harnessScript } from '../src/testing/command.ts';
import { COMMAND_REFERENCE, commandReference } from './command-reference.ts';

const manual = readdirSync(packagePath('docs'), { recursive: true })
  .filter((name) => name.endsWith('.md'))
  .map((name) => packagePath('docs', name));
const prose = (page) => readFileSync(page, 'utf8').replace(/^```[\s\S]*?^```/gm, '');
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, '')
    .replaceAll(' ', '-');

function linksOf(page) {
  return [...prose(page).matchAll(/\]\(([^):#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    file: path ? join(dirname(page), path) : page,
    anchor,
  }));
}

test('the page of commands is what npm run docs makes, and every command has examples', () => {
  const page = commandReference(harnessScript());
  expect(readFileSync(COMMAND_REFERENCE, 'utf8')).toBe(page);
  const commands = page.match(/(?<=^## harness )\w+/gm);
  expect(commands).toEqual(expect.arrayContaining(['run', 'init']));
  expect(commands.filter((command) => !page.includes(`Examples:\n  harness ${command} `))).toEqual([]);
});

test('every link leads to a file and a heading', () => {
  const leadsSomewhere = ({ file, anchor }) =>
    existsSync(file) &&
    (!anchor ||
      prose(file)
        .match(/(?<=^#+ ).*/gm)
        .map(anchorOf)
        .includes(anchor));
  const broken = [packagePath('README.md'), packagePath('CONTRIBUTING.md'), ...manual].flatMap((page) =>
    linksOf(page)
      .filter((link) => !leadsSomewhere(link))
      .map(({ file, anchor = '' }) => `${relative(packagePath(), page)}: ${relative(packagePath(), file)}#${anchor}`),
  );
  expect(broken).toEqual([]);
});

test('the README leads to every page', () => {
  const linked = linksOf(packagePath('README.md')).map(({ file }) => file);
  expect(manual.filter((page) => !linked.includes(page))).toEqual([]);
});
