import type { CommandModule } from 'yargs';
export const buildCommand: CommandModule = {
  command: 'build',
  handler() {
    throw new Error('not written yet');
  },
};
