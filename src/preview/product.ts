/** A review of a whole product: the data for its page, and the sound of a series of presses. */

import { existsSync } from 'node:fs';
import { basename, isAbsolute, parse, relative } from 'node:path';
import type { DacRecording } from '../audio/dac-recording.ts';
import type { PartDescription } from '../board/kinds.ts';
import { ChipRun, type Outcome } from '../simulation/chip-run.ts';
import type { ProductData } from '../simulation/product-data.ts';
import { parseSettings, type SettingCells, type SimulationSettings } from '../simulation/settings/settings.ts';
import { BuildCache, loadInputs } from '../simulation/simulation.ts';
import { describePhrase } from '../speech/phrase/describe.ts';
import { readSpeechFile } from '../speech/qfm/speech-file.ts';
import { displayPath } from '../support/display-path.ts';
import { portablePath } from '../support/portable-path.ts';
import { Problems } from '../support/problems.ts';
import type { Firmware } from '../toolchain/firmware.ts';

const SUITE_FOLDER = 'vectors';
const PATH_COLUMNS = ['firmware', 'board', 'speech'];
/** Without a `duration`, a product that never halts is heard until it has been silent this long after the last press. */
const SILENT_SECONDS = 3;
const MOST_SECONDS_AFTER_PRESSES = 60;

/** Findings need only a file's name, and the page goes to people who need not learn the author's folders. */
function forMail(firmware: Firmware): Firmware {
  const shorten = (file: string): string => (isAbsolute(displayPath(file)) ? basename(file) : displayPath(file));
  return {
    ...firmware,
    lines: firmware.lines.map((line) => ({ ...line, file: shorten(line.file) })),
    segments: firmware.segments.map((segment) => ({ ...segment, file: segment.file && shorten(segment.file) })),
    inputs: [],
    warnings: [],
  };
}

export function holdsPhrases(file: string): boolean {
  const speech = new Problems().attempt(() => readSpeechFile(file));
  return speech !== undefined && describePhrase(speech.words) !== undefined;
}

export class ProductPreview {
  readonly run: ChipRun;
  private readonly settings: SimulationSettings;
  private readonly inputs: ReturnType<typeof loadInputs>;

  /** `setUp` describes the product, and `script` what is done with it. Both are cells as in a suite. */
  constructor(
    private readonly setUp: SettingCells,
    script: SettingCells,
    engine?: SimulationSettings['engine'],
  ) {
    const problems = new Problems();
    this.settings = { ...parseSettings({ ...setUp, ...script }), engine } as SimulationSettings;
    this.inputs = loadInputs(this.settings, new BuildCache(), problems);
    this.run = new ChipRun(this.settings, this.inputs, problems);
  }

  get name(): string {
    return parse(this.setUp.firmware as string).name;
  }

  get parts(): PartDescription[] {
    return this.run.board.descriptions;
  }

  pageData(speaker = false): ProductData {
    const { program, board } = this.inputs;
    const { display, floating, engine } = this.settings;
    const folder = existsSync(SUITE_FOLDER) ? SUITE_FOLDER : '.';
    const fromFolder = (paths: string): string =>
      paths.replace(/[^;]+/g, (path) => portablePath(relative(folder, path.trim())));
    const cells = Object.entries(this.setUp).flatMap(([column, text]) =>
      text ? [[column, PATH_COLUMNS.includes(column) ? fromFolder(text) : text]] : [],
    );
    return {
      name: this.name,
      folder: folder === '.' ? "the project's folder" : `${folder}/`,
      program: { ...program, firmware: forMail(program.firmware), warnings: [] },
      board: board && { parts: board.parts },
      settings: { display, floating, engine },
      speaker,
      cells: Object.fromEntries(cells),
    };
  }

  /** `isCutOff` if the product was still making sound when the run had to end. */
  play(): Outcome & { recording: DacRecording; isCutOff: boolean } {
    const { run, settings } = this;
    const { machine } = run;
    if (settings.duration) return { ...run.run(), recording: machine.recording, isCutOff: false };
    const limit = run.busySeconds + MOST_SECONDS_AFTER_PRESSES;
    for (let seconds = run.busySeconds + SILENT_SECONDS; ; seconds++) {
      const outcome = run.run({ duration: { seconds } });
      const last = run.said.at(-1);
      const isOver = outcome.stop !== 'limit' || !last || last.start + last.seconds + SILENT_SECONDS <= seconds;
      if (isOver || seconds >= limit) return { ...outcome, recording: machine.recording, isCutOff: !isOver };
    }
  }
}
