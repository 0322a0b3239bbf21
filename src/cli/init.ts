import type { CommandModule } from 'yargs';

export const initCommand: CommandModule<object, { folder: string }> = {
  command: 'init <folder>',
  describe: 'Start a project: firmware, a phrase, a suite with its goldens, and a CI workflow',
  builder: (yargs) =>
    yargs
      .positional('folder', { type: 'string', demandOption: true, describe: 'Made if need be; no file is replaced' })
      .example('$0 init talking-toy', 'Make a project in a new folder')
      .example('$0 init .', 'Add one to this folder'),

  async handler({ folder }) {
    const { initProject } = await import('./new-project.ts');
    const { written, kept } = initProject(folder);
    for (const name of written) console.log(`wrote ${name}`);
    for (const name of kept) console.log(`kept your ${name}`);
    console.log(`\nNext, in ${folder}: harness run suite`);
  },
};
