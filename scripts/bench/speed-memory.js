// Loaded into a process under measurement: its last line is then the most memory that it held, in bytes.
import { isMainThread } from 'node:worker_threads';

if (isMainThread) process.on('exit', () => console.error(process.resourceUsage().maxRSS * 1024));
