/** Writes the tables of MELP and LPC as source text, for the TypeScript coders and for the firmware. */
import type { Quantiser } from '../../src/speech/vocoder/format.ts';
import { writeWhole } from '../../src/support/files.ts';

type Name = 'melp' | 'lpc';

export interface Table {
  name: string;
  comment: string;
  values: readonly number[];
  perLine: number;
}

const ODDS_PER_LINE = 24;

function lines(values: readonly (number | string)[], perLine: number): string[] {
  return Array.from({ length: Math.ceil(values.length / perLine) }, (_, line) =>
    values.slice(line * perLine, (line + 1) * perLine).join(', '),
  );
}

function arrayText(values: readonly number[], perLine: number, indent: string): string {
  if (values.length <= perLine) return `[${values.join(', ')}]`;
  return ['[', ...lines(values, perLine).map((line) => `${indent}  ${line},`), `${indent}]`].join('\n');
}

function dataText(label: string, comment: string, values: readonly (number | string)[], perLine: number): string {
  return [`; ${comment}`, label, ...lines(values, perLine).map((line) => `        data ${line}`)].join('\n');
}

function writePair(coder: Name, file: string, typeScript: string[], assembly: string[]): void {
  const notice = `Made by scripts/train/${coder}.ts. Released phrases depend on every value: see docs/reference/coders.md.`;
  writeWhole(`src/speech/${coder}/${file}.generated.ts`, `${[`// ${notice}`, ...typeScript].join('\n\n')}\n`);
  writeWhole(`firmware/talk/${coder}/${file}.generated.asm`, `${[`; ${notice}`, ...assembly].join('\n\n')}\n`);
}

export function writeFilters(coder: Name, tables: Table[]): void {
  writePair(
    coder,
    'filters',
    tables.map(
      ({ name, comment, values, perLine }) =>
        `/** ${comment} */\nexport const ${name.toUpperCase()} = Int16Array.from(${arrayText(values, perLine, '')});`,
    ),
    tables.map(({ name, comment, values, perLine }) => dataText(`${coder}_${name}`, comment, values, perLine)),
  );
}

export function writeQuantisers(coder: Name, quantisers: Quantiser[]): void {
  writePair(
    coder,
    'quantisers',
    [
      "import type { Quantiser } from '../vocoder/format.ts';",
      `export const QUANTISERS: Quantiser[] = [\n${quantisers.map(quantiserText).join('')}];`,
    ],
    quantisers.flatMap((quantiser, index) => quantiserData(quantiser, (part) => `${coder}_${part}_${index}`)),
  );
}

function quantiserText({ pitchStep, odds, ...rows }: Quantiser): string {
  const indent = '    ';
  const fields = [
    `pitchStep: ${pitchStep}`,
    ...Object.entries(rows).map(([name, values]) => `${name}: ${arrayText(values, rows.mean.length, indent)}`),
    `odds: ${arrayText(odds, ODDS_PER_LINE, indent)}`,
  ];
  return `  {\n${fields.map((field) => `${indent}${field},\n`).join('')}  },\n`;
}

function quantiserData(
  { pitchStep, steps, memory, mean, basis, odds }: Quantiser,
  label: (part: string) => string,
): string[] {
  const size = mean.length;
  const head = [pitchStep, ...['steps', 'memory', 'rows', 'odds'].map(label)];
  const rows = mean.flatMap((value, row) => [value, ...basis.slice(row * size, (row + 1) * size)]);
  const pairs = Array.from({ length: Math.ceil(odds.length / 2) }, (_, word) => {
    const pair = (odds[2 * word] << 8) | (odds[2 * word + 1] ?? 0);
    return `0x${pair.toString(16).toUpperCase().padStart(4, '0')}`;
  });
  return [
    dataText(label('quantiser'), 'The step of the log period, and where the tables are.', head, head.length),
    dataText(label('steps'), 'The steps of the components, from fine to coarse.', steps, size),
    dataText(label('memory'), 'The share of each component that carries over, Q15.', memory, size),
    dataText(label('rows'), 'For the gain and each angle: its mean, and its row of the basis in Q15.', rows, size + 1),
    dataText(label('odds'), 'The probabilities of a 0, in 256ths; two to a word.', pairs, ODDS_PER_LINE / 2),
  ];
}
