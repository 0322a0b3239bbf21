/** Makes C-- files into sources for the assembler, and keeps what they ask of the linker. */
import { resolve } from 'node:path';
import type { Problem } from '../support/errors.ts';
import { type Origin, type Source, sourceOf } from './assembler/source.ts';
import type { Role, Unit } from './assembler/unit.ts';
import { type CmmAssembly, type CmmOutput, compileCmm, compileEntries } from './cmm/index.ts';
import type { Defines } from './firmware.ts';

export class Compilation {
  readonly inputs: string[] = [];
  readonly warnings: Problem[] = [];
  readonly libraries: string[] = [];
  /** Further sources to link, with the defines that the files passed to each. */
  readonly links = new Map<string, Defines>();
  private readonly signed = new Map<string, string[]>();
  private readonly outputs: CmmOutput[] = [];

  /** `paths` are all the C-- files of the build, in link order. */
  constructor(
    readonly paths: readonly string[],
    private readonly includeDirs: string[],
    private readonly defines: Defines,
  ) {}

  compile(path: string): Source {
    const { paths, includeDirs, defines, links } = this;
    const output = compileCmm(path, {
      includeDirs,
      defines,
      position: { index: paths.indexOf(path), count: paths.length },
    });
    this.inputs.push(...output.inputs.map((input) => resolve(input)));
    this.warnings.push(...output.warnings);
    this.signed.set(path, output.signed);
    this.libraries.push(...output.libraries);
    for (const link of output.links) links.set(link.path, { ...links.get(link.path), ...link.defines });
    this.outputs.push(output);
    return asSource(output);
  }

  /** Once every file is compiled: the entries of the handlers and of the tick. */
  finish(): { source: Source; role: Role }[] {
    const { handlers, tick, libraries, warnings } = compileEntries(this.outputs);
    this.libraries.push(...libraries);
    this.warnings.push(...warnings);
    return [
      ...(handlers ? [{ source: asSource(handlers), role: 'program' as const }] : []),
      ...(tick ? [{ source: asSource(tick), role: 'library' as const }] : []),
    ];
  }

  /** Assembly has no types, so what the compiler knows of them is put on the symbols afterwards. */
  markSigned({ path, scope }: Unit): void {
    for (const label of this.signed.get(path) ?? []) {
      const definition = scope.get(label);
      if (definition) definition.signed = true;
    }
  }
}

/** A line that the compiler made up of its own accord counts as part of the C-- line before it. */
function asSource({ path, assembly, origins }: CmmAssembly): Source {
  let last: Origin = { file: path, line: 1 };
  const known = origins.map((origin) => {
    if (origin) last = origin;
    return last;
  });
  return sourceOf(path, assembly, known);
}
