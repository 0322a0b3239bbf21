/** `npm run docs`: writes the manual's page of commands from the settings and from each command's own help. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { SETTING_LIST } from '../src/simulation/settings/settings.ts';
import { packagePath } from '../src/support/package-path.ts';

export const COMMAND_REFERENCE = packagePath('docs', 'reference', 'commands.md');

const OPENING = `# Commands and settings

\`npm run docs\` generates this page. Every command exits with 0 if all is well, 1 if what it checked fails, and 2 if it
refuses its input.

## Settings

A setting is a column of a [suite](../guides/suites.md), an option of \`harness exec\` and, for most, an option of the
[library's \`Chip\`](library.md). A list has \`;\` between its entries, and its option may be repeated.

| Column | Option | In the library | Meaning |
|---|---|---|---|`;

export function commandReference(harnessScript: string): string {
  const help = (...command: string[]): string =>
    execFileSync(process.execPath, [harnessScript, ...command, '--help'], { encoding: 'utf8' });
  const rows = SETTING_LIST.map(({ name, column, option, help: meaning, isList, isChipOption = true }) => {
    const spellings = [
      `\`${column}\``,
      name === 'firmware' ? '' : `\`--${option}\``,
      isChipOption ? `\`${name}\`` : '',
    ];
    return `| ${spellings.join(' | ')} | ${meaning.replace(/[<|*]/g, '\\$&')}.${isList ? ' It is a list.' : ''} |`;
  });
  const commands = new Set(help().match(/(?<=^ {2}harness )\w+(?= [<[])/gm));
  const sections = [...commands].map((name) => `\n## harness ${name}\n\n\`\`\`text\n${help(name)}\`\`\``);
  return `${[OPENING, ...rows, ...sections].join('\n')}\n`;
}

if (process.argv[1] === import.meta.filename) {
  writeFileSync(COMMAND_REFERENCE, commandReference(packagePath('dist', 'harness.js')));
}
