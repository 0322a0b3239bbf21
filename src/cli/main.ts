import { startCaseWorker } from '../suite/case-pool.ts';

// A thread takes as long to start as the rest of the command does to load, so the two are done side by side.
if (process.argv[2] === 'run') startCaseWorker();
import('./commands.ts');
