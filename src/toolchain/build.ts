/** From source files to firmware: compile, assemble, link. */

import { resolve } from 'node:path';
import { ERASED, RESET_VECTOR } from '../isa/memory-map.ts';
import { isSpeechFile } from '../speech/qfm/file-name.ts';
import { displayPath } from '../support/display-path.ts';
import { InputError } from '../support/errors.ts';
import { mapAll } from '../support/problems.ts';
import { Includes } from './assembler/includes.ts';
import { type Source, SourceReader, sourceOf } from './assembler/source.ts';
import type { Role, Section, Unit } from './assembler/unit.ts';
import { UnitAssembler } from './assembler/unit-assembler.ts';
import { Compilation } from './compile.ts';
import { isImagePath } from './files/image-names.ts';
import { BUNDLED_INCLUDE_DIRS, extensionOf } from './files/paths.ts';
import type { BuildOptions, Defines, Firmware } from './firmware.ts';
import { unplayableSpeech } from './linked-speech.ts';
import { link } from './linker/link.ts';
import { talkDefines, warnOfUncalled } from './linker/on-demand.ts';
import { type Plan, planBuild } from './plan.ts';

/** A firmware with what its listing is made from. */
export interface Build {
  readonly firmware: Firmware;
  readonly units: readonly Unit[];
  readonly sections: ReadonlySet<Section>;
}

/** RAM word 0 belongs to the C-- compiler. */
const FIRST_VARIABLE_WITH_CMM = 2;

const NO_TICK =
  'warning: TALK_TICK is 1, but there is no talk_tick to call; write "cmm_func talk_tick()", not static, or a GLOBAL routine of that name';

const NOT_ASSEMBLY: Readonly<Record<string, string>> = {
  '.obj': "TI's object files cannot be linked, as their format is not published; build from the source",
  '.wav': 'it is a recording; make a .qfm of it with harness encode',
  '.c': 'a C-- source must be named .cmm',
  '.cmm': 'a C-- file can be linked only as a source',
};

/** Builds `.asm`, `.cmm`, `.qfm` and `.rpj` files into one firmware. */
export function buildFirmware(paths: readonly string[], options: BuildOptions = {}): Firmware {
  return buildFiles(paths, options).firmware;
}

export function buildFiles(paths: readonly string[], options: BuildOptions): Build {
  if (paths.length === 0) throw new InputError('name at least one source to build');
  const build = carryOut(planBuild(paths, options));
  const { firmware } = build;
  const file = displayPath(resolve(paths[0]));
  const lacks = [whatIsLacking(firmware) ?? [], unplayableSpeech(firmware)].flat();
  firmware.warnings = [...firmware.warnings, ...lacks.map((lack) => ({ file, message: `warning: ${lack}` }))];
  return build;
}

function whatIsLacking({ segments, lines, rom }: Firmware): string | undefined {
  if (segments.length === 0) return 'there is no code or data, so the ROM is empty';
  const cannotStart = rom[RESET_VECTOR] === ERASED && lines.some(({ kind }) => kind === 'code');
  return cannotStart
    ? 'the program has no reset vector; name its first instruction with END, as in "END start"'
    : undefined;
}

/** Builds assembly source given as text. `file` names it in messages, and its folder is searched for includes. */
export function assembleText(text: string, options: BuildOptions & { file?: string } = {}): Firmware {
  const source = sourceOf(resolve(options.file ?? 'source.asm'), text);
  return carryOut({ ...planBuild([], options), texts: [source] }).firmware;
}

function carryOut(plan: Plan): Build {
  const { defines, projectDirs, includeDirs, strict, device } = plan;
  const reader = new SourceReader();
  const compilation = new Compilation(
    plan.sources.filter(isCmm),
    [...projectDirs, ...includeDirs, ...BUNDLED_INCLUDE_DIRS],
    defines,
  );
  const sources = mapAll(plan.sources, (path) =>
    isCmm(path) ? compilation.compile(path) : readAssembly(path, reader),
  );
  const entries = compilation.finish();

  const ramEnd = compilation.paths.length > 0 ? FIRST_VARIABLE_WITH_CMM : 0;
  const assembler = new UnitAssembler({ strict, includes: new Includes(reader, projectDirs, includeDirs), ramEnd });
  // Generated assembly takes no defines: the compiler has applied them already.
  const add = (source: Source, role: Role, own?: Defines): void =>
    assembler.add({ source, role, defines: source.origins ? {} : { ...defines, ...own } });
  const read = (path: string): Source => readAssembly(path, reader);
  for (const source of [...sources, ...plan.texts]) add(source, roleOf(source.path));
  for (const { source, role } of entries) add(source, role);
  for (const path of plan.dataRom) add(read(path), 'data-rom');
  for (const [path, own] of compilation.links) if (!reader.hasRead(path)) add(read(path), roleOf(path), own);
  for (const path of new Set([...plan.libraries, ...compilation.libraries])) add(read(path), 'library');
  const needs = talkDefines(assembler.units);
  assembler.repeatWith(needs);

  const { units, messages } = assembler;
  for (const unit of units) compilation.markSigned(unit);
  warnOfUncalled(units, messages);
  const { program, sections } = link({ units, ramEnd: assembler.ramEnd, device, messages });
  const warnings = [...compilation.warnings, ...messages.listWarnings()];
  if (needs.TALK_LACKS_TICK) warnings.push({ file: displayPath(units[0].path), message: NO_TICK });
  const inputs = [...new Set([...plan.projects, ...compilation.inputs, ...reader.paths])];
  return { firmware: { ...program, warnings, inputs }, units, sections };
}

function readAssembly(path: string, reader: SourceReader): Source {
  const message = isImagePath(path)
    ? 'it is a ROM image, which cannot be linked with other files'
    : NOT_ASSEMBLY[extensionOf(path)];
  if (message) throw new InputError({ file: displayPath(path), message });
  return reader.read(path);
}

function isCmm(path: string): boolean {
  return extensionOf(path) === '.cmm';
}

function roleOf(path: string): Role {
  return isSpeechFile(path) ? 'speech' : 'program';
}
