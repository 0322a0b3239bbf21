import type { Defines } from '../firmware.ts';
import { Budget } from './budget.ts';
import { type Assembly, assemble, type Input } from './first-pass.ts';
import { Messages } from './messages.ts';
import type { Unit } from './unit.ts';

type Start = Pick<Assembly, 'strict' | 'includes' | 'ramEnd'>;

function begin(start: Start): Assembly {
  return { ...start, messages: new Messages(), budget: new Budget(), linesRead: 0 };
}

/** Assembles the sources of one build, in link order. */
export class UnitAssembler {
  units: Unit[] = [];
  private readonly inputs: Input[] = [];
  private assembly: Assembly;

  constructor(private readonly start: Start) {
    this.assembly = begin(start);
  }

  get messages(): Messages {
    return this.assembly.messages;
  }

  get ramEnd(): number {
    return this.assembly.ramEnd;
  }

  add(input: Input): void {
    this.inputs.push(input);
    this.units.push(assemble(input, this.assembly));
  }

  /** Assembles every source again with these further defines, if there are any. */
  repeatWith(defines: Defines): void {
    if (Object.keys(defines).length === 0) return;
    this.assembly = begin(this.start);
    this.units = this.inputs.map((input) =>
      assemble({ ...input, defines: { ...input.defines, ...defines } }, this.assembly),
    );
  }
}
