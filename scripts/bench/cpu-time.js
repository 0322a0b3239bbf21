// Loaded into a process under measurement: its last line is then the CPU time of all its threads, in seconds.
import { isMainThread } from 'node:worker_threads';

if (isMainThread) process.on('exit', () => console.error((process.cpuUsage().user + process.cpuUsage().system) / 1e6));
