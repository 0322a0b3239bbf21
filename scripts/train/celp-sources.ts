/** The CELP tables as source text, for the TypeScript coder and for the firmware. */
import {
  MAX_PULSES,
  ORDER,
  PITCH_GAINS,
  PULSE_COUNTS,
  STAGE_SIZES,
  SUBFRAME_SAMPLES,
  type Tables,
} from '../../src/speech/celp/format.ts';
import { reciprocal } from '../../src/speech/celp/stream.ts';

const NOTICE = 'Made by scripts/train/celp.ts. Released phrases depend on every value: see docs/reference/coders.md.';
const VALUES_PER_LINE = 16;

function rows(values: ArrayLike<number>, width: number): string[] {
  const all = Array.from(values);
  return Array.from({ length: Math.ceil(all.length / width) }, (_, row) =>
    all.slice(row * width, (row + 1) * width).join(', '),
  );
}

function typedArray(type: string, values: ArrayLike<number>, indent: string, width = VALUES_PER_LINE): string {
  const lines = rows(values, width);
  if (lines.length === 1) return `${type}.of(${lines[0]})`;
  return `${type}.of(\n${lines.map((line) => `${indent}  ${line},\n`).join('')}${indent})`;
}

function typedArrays(type: string, list: readonly ArrayLike<number>[], indent: string, width?: number): string {
  const items = list.map((values) => `${indent}  ${typedArray(type, values, `${indent}  `, width)},\n`);
  return `[\n${items.join('')}${indent}]`;
}

export function typeScriptSource(tables: Tables): string {
  return [
    `// ${NOTICE}`,
    "import type { Tables } from './format.ts';",
    '',
    'export const TABLES: Tables = {',
    `  lsfOffsets: ${typedArray('Int16Array', tables.lsfOffsets, '  ')},`,
    `  lsfStages: ${typedArrays('Int16Array', tables.lsfStages, '  ', ORDER)},`,
    `  pitchFilters: ${typedArrays('Int16Array', tables.pitchFilters, '  ')},`,
    `  amplitudes: ${typedArray('Int16Array', tables.amplitudes, '  ')},`,
    '  trees: {',
    ...Object.entries(tables.trees).map(
      ([kind, trees]) => `    ${kind}: ${typedArrays('Uint16Array', trees, '    ')},`,
    ),
    '  },',
    '};',
    '',
  ].join('\n');
}

function dataBlock(
  label: string,
  comment: string,
  list: readonly ArrayLike<number>[],
  width = VALUES_PER_LINE,
): string {
  const lines = list.flatMap((values) => rows(values, width)).map((line) => `        data ${line}`);
  return [`; ${comment}`, label, ...lines, ''].join('\n');
}

export function assemblySource(tables: Tables): string {
  const reciprocals = Array.from({ length: MAX_PULSES + SUBFRAME_SAMPLES - 2 }, (_, i) => reciprocal(i + 2));
  const treeBlocks = Object.entries(tables.trees).map(([kind, trees]) => {
    const words = kind.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
    return dataBlock(`celp_${words.replaceAll(' ', '_')}_trees`, `Probabilities of the ${words}, Q16.`, trees);
  });
  return [
    `; ${NOTICE}\n`,
    dataBlock('celp_stage_sizes', 'The vectors in each stage of the LSF quantiser.', [STAGE_SIZES]),
    dataBlock('celp_lsf_offsets', 'The constant part of the prediction of each LSF.', [tables.lsfOffsets]),
    dataBlock('celp_lsf_stages', 'The stages, one after another; a vector to a line.', tables.lsfStages, ORDER),
    dataBlock('celp_pitch_gains', 'Q13.', [PITCH_GAINS]),
    dataBlock('celp_pitch_filters', 'For each band, a filter for each phase. Q15.', tables.pitchFilters),
    dataBlock('celp_pulse_counts', 'For each density.', [PULSE_COUNTS]),
    dataBlock('celp_amplitudes', 'For each level of the pulses or the noise.', [tables.amplitudes]),
    dataBlock('celp_reciprocals', 'Of 2 and upwards, Q16.', [reciprocals]),
    ...treeBlocks,
  ].join('\n');
}
