/** From source files to firmware: compile, assemble, link. */
import { dirname, resolve } from 'node:path';
import { ERASED, RESET_VECTOR } from '../isa/memory-map.ts';
import { InputError, type Problem } from '../support/errors.ts';
import { type Assembly, assemble, type Input } from './assembler/first-pass.ts';
import { Includes } from './assembler/includes.ts';
import { Messages } from './assembler/messages.ts';
import { type Origin, type Source, SourceReader, sourceOf } from './assembler/source.ts';
import type { Role, Section, Unit } from './assembler/unit.ts';
import { compileCmm } from './cmm/index.ts';
import { BUNDLED_INCLUDE_DIRS, displayPath, extensionOf } from './files/paths.ts';
import { type Project, readProject } from './files/project.ts';
import type { BuildOptions, Defines, Firmware } from './firmware.ts';
import { link } from './linker/link.ts';

/** A firmware with what its listing is made from. */
export interface Build {
  readonly firmware: Firmware;
  readonly units: readonly Unit[];
  readonly sections: ReadonlySet<Section>;
}

/** RAM word 0 belongs to the C-- compiler. */
const FIRST_VARIABLE_WITH_CMM = 2;

const NOT_SOURCES: Readonly<Record<string, string>> = {
  '.bin': 'it is a ROM image, which cannot be linked with other files',
  '.hex': 'it is a ROM image, which cannot be linked with other files',
  '.obj': "TI's object files cannot be linked, as their format is not published; build from the source",
  '.wav': 'it is a recording; make a .qfm of it with harness encode',
  '.c': 'a C-- source must be named .cmm',
};

/** Builds `.asm`, `.cmm`, `.qfm` and `.rpj` files into one firmware. */
export function buildFirmware(paths: readonly string[], options: BuildOptions = {}): Firmware {
  return buildFiles(paths, options).firmware;
}

export function buildFiles(paths: readonly string[], options: BuildOptions): Build {
  if (paths.length === 0) throw new InputError('name at least one source to build');
  const builder = new Builder(options);
  for (const path of paths) builder.addFile(resolve(path));
  const build = builder.finish();
  const { firmware } = build;
  if (firmware.rom[RESET_VECTOR] !== ERASED || !firmware.lines.some(({ kind }) => kind === 'code')) return build;
  const message = 'warning: the program has no reset vector; name its first instruction with END, as in "END start"';
  firmware.warnings = [...firmware.warnings, { file: displayPath(resolve(paths[0])), message }];
  return build;
}

/** Builds assembly source given as text. `file` names it in messages, and its folder is searched for includes. */
export function assembleText(text: string, options: BuildOptions & { file?: string } = {}): Firmware {
  const builder = new Builder(options);
  builder.addSource(sourceOf(resolve(options.file ?? 'source.asm'), text));
  return builder.finish().firmware;
}

class Builder {
  private readonly reader = new SourceReader();
  private readonly plan: Project;
  /** A path stands for a file that is yet to be read. */
  private readonly sources: (string | Source)[] = [];
  private readonly projectFiles: string[] = [];
  private readonly compilerInputs: string[] = [];
  private readonly compilerWarnings: Problem[] = [];
  /** Sources that C-- files asked for, with the defines that they passed. */
  private readonly requested = new Map<string, Defines>();

  constructor(private readonly options: BuildOptions) {
    const resolveAll = (paths: readonly string[] = []): string[] => paths.map((path) => resolve(path));
    const { libraries, dataRom, includeDirs } = options;
    this.plan = {
      sources: [],
      libraries: resolveAll(libraries),
      dataRom: resolveAll(dataRom),
      includeDirs: resolveAll(includeDirs),
      defines: {},
    };
  }

  addSource(source: Source): void {
    this.sources.push(source);
  }

  addFile(path: string): void {
    if (extensionOf(path) !== '.rpj') {
      this.sources.push(path);
      return;
    }
    const { plan } = this;
    const { device, sources, libraries, dataRom, includeDirs, defines, fixedWords } = readProject(
      path,
      plan.includeDirs,
    );
    this.projectFiles.push(path);
    this.sources.push(...sources, ...(fixedWords ? [fixedWords] : []));
    plan.device ??= device;
    plan.libraries.push(...libraries);
    plan.dataRom.push(...dataRom);
    plan.includeDirs.push(...includeDirs);
    Object.assign(plan.defines, defines);
  }

  finish(): Build {
    const { plan, options, reader } = this;
    const defines = { ...plan.defines, ...options.defines };
    const projectDirs = this.projectFiles.map(dirname);
    const inputs = this.loadSources(defines, projectDirs);
    const messages = new Messages();
    const assembly: Assembly = {
      strict: options.strict ?? false,
      includes: new Includes(reader, projectDirs, plan.includeDirs),
      messages,
      ramEnd: this.sources.some(isCmm) ? FIRST_VARIABLE_WITH_CMM : 0,
      linesRead: 0,
    };
    const units = inputs.map((input) => assemble(input, assembly));
    const add = (path: string, role: Role, own?: Defines): void => {
      units.push(assemble({ source: this.read(path), role, defines: { ...defines, ...own } }, assembly));
    };
    for (const path of new Set(plan.dataRom)) add(path, 'data-rom');
    for (const [path, own] of this.requested) if (!reader.hasRead(path)) add(path, roleOf(path), own);
    for (const path of new Set(plan.libraries)) add(path, 'library');

    const { program, sections } = link({
      units,
      ramEnd: assembly.ramEnd,
      device: options.device ?? plan.device,
      messages,
    });
    const warnings = [...this.compilerWarnings, ...messages.listWarnings()];
    const read = new Set([...this.projectFiles, ...this.compilerInputs, ...reader.paths]);
    return { firmware: { ...program, warnings, inputs: [...read] }, units, sections };
  }

  /** Reads or compiles every source, and only then gives up if any of them failed. */
  private loadSources(defines: Defines, projectDirs: readonly string[]): Input[] {
    const inputs: Input[] = [];
    const problems: Problem[] = [];
    const entries = [...new Set(this.sources)];
    const compiled = entries.filter(isCmm);
    for (const entry of entries) {
      try {
        let source: Source;
        if (isCmm(entry)) source = this.compile(entry, defines, projectDirs, compiled);
        else source = typeof entry === 'string' ? this.read(entry) : entry;
        inputs.push({ source, role: roleOf(source.path), defines: source.origins ? {} : defines });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        problems.push(...error.problems);
      }
    }
    if (problems.length > 0) throw new InputError(problems);
    return inputs;
  }

  private read(path: string): Source {
    const extension = extensionOf(path);
    const message = extension === '.cmm' ? 'a C-- file can be linked only as a source' : NOT_SOURCES[extension];
    if (message) throw new InputError({ file: displayPath(path), message });
    return this.reader.read(path);
  }

  private compile(path: string, defines: Defines, projectDirs: readonly string[], all: readonly string[]): Source {
    const includeDirs = [...projectDirs, ...this.plan.includeDirs, ...BUNDLED_INCLUDE_DIRS];
    const output = compileCmm(path, {
      includeDirs,
      defines,
      position: { index: all.indexOf(path), count: all.length },
    });
    this.compilerInputs.push(...output.inputs.map((input) => resolve(input)));
    this.compilerWarnings.push(...output.warnings);
    this.plan.libraries.push(...output.libraries);
    for (const link of output.links)
      this.requested.set(link.path, { ...this.requested.get(link.path), ...link.defines });
    // A line that the compiler made up of its own accord counts as part of the C-- line before it.
    let last: Origin = { file: path, line: 1 };
    const origins = output.origins.map((origin) => {
      if (origin) last = { file: resolve(origin.file), line: origin.line };
      return last;
    });
    return sourceOf(path, output.assembly, origins);
  }
}

function isCmm(entry: string | Source): entry is string & { readonly cmm: true } {
  return typeof entry === 'string' && extensionOf(entry) === '.cmm';
}

function roleOf(path: string): Role {
  return extensionOf(path) === '.qfm' ? 'speech' : 'program';
}
