import type { Argv, CommandModule } from 'yargs';
import { formatSummary } from '../report/exec-report.ts';
import { printable, warningLines } from '../report/wording.ts';
import { parseSettings, SETTING_LIST, SETTINGS, type SettingCells } from '../simulation/settings/settings.ts';
import { MAX_CYCLES } from '../support/duration.ts';
import { InputError } from '../support/errors.ts';
import { checkOutputs } from '../support/write-guard.ts';
import { type DebugArguments, startDebugging, withDebugOptions } from './debug-options.ts';
import { flag, repeatable, single, wholeNumber } from './options.ts';
import { type EngineArguments, engineSettings, withEngineOptions } from './run-options.ts';
import { onInterrupt } from './signals.ts';

interface ExecArguments extends EngineArguments, DebugArguments {
  firmware: string;
  'max-cycles'?: string;
  wav?: string;
  pdm?: string;
  json?: boolean;
}

function withColumnOptions<T>(yargs: Argv<T>): Argv<T> {
  for (const { option, isList, help } of SETTING_LIST.filter(({ name }) => name !== 'firmware')) {
    yargs.option(option, { ...(isList ? repeatable : single)(help), group: 'As in a suite:' });
  }
  return yargs;
}

/** An empty value is often a shell variable that was never set, and must not leave a run unchecked in silence. */
function cellsOf(argv: Record<string, unknown>): SettingCells {
  const cells: SettingCells = {};
  for (const { column, option } of SETTING_LIST) {
    const values = [argv[option] ?? []].flat() as string[];
    if (values.some((value) => /^[\s;]*$/.test(value))) {
      if (option === 'expect') throw new InputError('--expect is empty; say what must hold, or leave it out');
      console.error(`warning: --${option} is empty, and has no effect`);
    }
    cells[column] = values.join(';');
  }
  return cells;
}

export const execCommand: CommandModule<object, ExecArguments> = {
  command: 'exec <firmware>',
  describe: 'Run one firmware once, with no golden, and show how it ended',
  builder: (yargs) => {
    const own = yargs
      .positional('firmware', { type: 'string', demandOption: true, describe: SETTINGS.firmware.help })
      .option('max-cycles', single('End after this many CPU cycles'))
      .option('wav', single("Write the DAC's output to this file"))
      .option('pdm', single('Write the pulse stream of the DAC pins to this file'))
      .option('json', flag('Print the final state as one JSON object'))
      .example('$0 exec celp --speech hello.qfm --wav hello.wav', 'Speak through a bundled player')
      .example('$0 exec main.asm --set R0=5 --until done --json', 'Run to a label and print the state')
      .example('$0 exec clock.rpj --stimulus keys.csv --duration 5s', 'Press buttons for five emulated seconds');
    return withDebugOptions(withEngineOptions(withColumnOptions(own)));
  },

  async handler(argv) {
    const { Simulation } = await import('../simulation/simulation.ts');
    const { finalState, writeSound } = await import('../simulation/final-state.ts');
    const { describeAddress } = await import('../toolchain/index.ts');
    const simulation = new Simulation({
      firmware: argv.firmware,
      ...parseSettings(cellsOf(argv)),
      ...engineSettings(argv),
      maxCycles: argv.maxCycles === undefined ? undefined : wholeNumber('max-cycles', argv.maxCycles, 0, MAX_CYCLES),
    });
    for (const warning of simulation.warnings) console.error(warning);
    checkOutputs([argv.wav, argv.pdm, argv.vcd]);
    const { machine, firmware, board } = simulation;
    const debugging = await startDebugging(argv, simulation);
    const outcome = simulation.run();
    const findings = debugging.finish();
    const state = finalState(simulation, outcome);
    const place = describeAddress(firmware, machine.pc);
    console.log(argv.json ? JSON.stringify({ ...state, ...findings }) : formatSummary(state, board, place));

    const messages = [...warningLines(outcome), ...outcome.failures.map(({ message }) => `✗ ${message}`)];
    const soundFile = argv.wav ?? argv.pdm;
    if (soundFile && state.audio.samples === 0)
      messages.push(`${soundFile}: warning: the DAC never ran, so it holds no sound`);
    for (const message of messages) console.error(printable(message));
    // The sound is written also after a fault, since it may show the cause.
    onInterrupt(() => {});
    writeSound(machine.recording, argv);
    process.exitCode = outcome.failures.length > 0 ? 1 : 0;
  },
};
