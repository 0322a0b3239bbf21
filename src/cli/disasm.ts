import type { CommandModule } from 'yargs';
export const disasmCommand: CommandModule = {
  command: 'disasm',
  handler() {
    throw new Error('not written yet');
  },
};
