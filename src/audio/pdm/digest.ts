/** The `.pdm.txt` golden, which stands for a stream too large to keep: pulse counts and a CRC for each short block. */
import { InputError } from '../../support/errors.ts';
import { boundedSpans, type DacRecording } from '../dac-recording.ts';
import { PeriodTable, type PulseSummary } from './period-table.ts';

const SIGNATURE = 'msp50-pdm-digest';
const VERSION = 1;
const BLOCK_SAMPLES = 256;

const VERSION_LINE = new RegExp(`^${SIGNATURE}\\s+(\\d{1,9})$`);
const SETTING_LINE = /^pdm-rate\s+([1-9]\d{0,9})\s+bits\s+(8|9|10)$/;
const BLOCK_LINE = /^(\d{1,10})\s+(\d{1,10})\s+(\d{1,10})\s+([0-9a-f]{8})$/i;

export interface PdmBlock extends PulseSummary {
  /** Its first sample, and the one after its last. */
  start: number;
  end: number;
  bits: number;
  pdmRate: number;
}

/** A block ends after 256 periods, or sooner where the DAC's setting changes. */
export function pdmBlocks(recording: DacRecording): PdmBlock[] {
  const blocks: PdmBlock[] = [];
  for (const span of boundedSpans(recording)) {
    const { bits } = span;
    const pdmRate = Math.round(span.pdmRate);
    const table = PeriodTable.for(bits);
    for (let start = span.start; start < span.end; start += BLOCK_SAMPLES) {
      const end = Math.min(span.end, start + BLOCK_SAMPLES);
      const { positive, negative, crc } = table.summarise(recording.samples, start, end);
      blocks.push({ start, end, bits, pdmRate, positive, negative, crc });
    }
  }
  return blocks;
}

export function hasSameSetting(a: PdmBlock, b: PdmBlock): boolean {
  return a.bits === b.bits && a.pdmRate === b.pdmRate;
}

export function formatCrc(crc: number): string {
  return crc.toString(16).padStart(8, '0');
}

/** The text of a recording's `.pdm.txt`. */
export function digestPdm(recording: DacRecording): string {
  const lines = [
    `${SIGNATURE} ${VERSION}`,
    '# Each block: the sample it ends before, pulses on DAC_P, on DAC_M, CRC-32',
  ];
  let previous: PdmBlock | undefined;
  for (const block of pdmBlocks(recording)) {
    if (!previous || !hasSameSetting(previous, block)) lines.push(`pdm-rate ${block.pdmRate} bits ${block.bits}`);
    lines.push(`${block.end} ${block.positive} ${block.negative} ${formatCrc(block.crc)}`);
    previous = block;
  }
  return `${lines.join('\n')}\n`;
}

export function parseDigest(text: string, file: string): PdmBlock[] {
  const lines = text.split('\n');
  const refuse = (index: number, problem: string): never => {
    throw new InputError({ file, line: index + 1, message: problem });
  };
  const damaged = (index: number, problem: string): never =>
    refuse(index, `${problem}; restore the file from version control, or record it again with --update`);

  const version = VERSION_LINE.exec(lines[0].trim()) ?? damaged(0, `this is not a PDM digest`);
  if (Number(version[1]) !== VERSION) {
    refuse(
      0,
      `this PDM digest has version ${version[1]}, and version ${VERSION} is the latest known; update msp50-harness`,
    );
  }

  const blocks: PdmBlock[] = [];
  let setting: { pdmRate: number; bits: number } | undefined;
  for (let index = 1; index < lines.length; index++) {
    const line = lines[index].trim();
    if (line === '' || line.startsWith('#')) continue;
    const block = BLOCK_LINE.exec(line);
    if (!block) {
      const fields = SETTING_LINE.exec(line) ?? damaged(index, 'this line is neither a block nor a PDM rate');
      setting = { pdmRate: Number(fields[1]), bits: Number(fields[2]) };
      continue;
    }
    const { pdmRate, bits } = setting ?? damaged(index, 'this block comes before any PDM rate');
    const start = blocks.at(-1)?.end ?? 0;
    const end = Number(block[1]);
    if (end <= start || end > start + BLOCK_SAMPLES) damaged(index, `this block does not follow sample ${start}`);
    const crc = Number.parseInt(block[4], 16);
    blocks.push({ start, end, bits, pdmRate, positive: Number(block[2]), negative: Number(block[3]), crc });
  }
  return blocks;
}
