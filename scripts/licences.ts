import { readdirSync, readFileSync } from 'node:fs';
import { packagePath } from '../src/support/package-path.ts';

/** The licence of each package that one of these bundled files comes from. */
export function licencesOf(inputs: readonly string[]): string {
  const folders = inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []);
  const notices = [...new Set(folders)].sort().map((folder) => {
    const read = (name: string): string => readFileSync(packagePath(folder, name), 'utf8');
    const { name, version, license } = JSON.parse(read('package.json'));
    const files = readdirSync(packagePath(folder));
    // Some packages state their licence only at the end of their README.
    const file = files.find((each) => /^licen[cs]e/i.test(each));
    const text = file ? read(file) : (/^#+ licen[cs]e[\s\S]*/im.exec(read('README.md'))?.[0] ?? '');
    return `===== ${name} ${version} (${license})\n\n${text.trim()}\n`;
  });
  return `The scripts in this folder contain these packages.\n\n${notices.join('\n')}`;
}
