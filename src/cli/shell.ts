/** Works out how the user started the harness, so that a command printed for them works as it stands. */

import { existsSync, lstatSync } from 'node:fs';
import { delimiter, join, relative } from 'node:path';
import type { Shell } from '../suite/accept-command.ts';
import { portablePath } from '../support/portable-path.ts';
import { isSameFile } from '../support/write-guard.ts';

/** npm, pnpm and Yarn put these on the PATH of what they start, but the user's shell does not have them. */
const LOCAL_BIN = /node_modules[\\/]\.bin[\\/]?$/;

/** Windows does not say which shell a command came from. Git Bash sets SHELL, and cmd sets PROMPT. */
function dialectOf(platform: string, env: NodeJS.ProcessEnv): Shell['dialect'] {
  if (platform !== 'win32' || env.SHELL) return 'posix';
  return env.PROMPT ? 'cmd' : 'powershell';
}

/** A `harness` that is no link is a shim, as on Windows, and is taken to start this one. */
function startsScript(command: string, script: string): boolean {
  return !lstatSync(command).isSymbolicLink() || isSameFile(command, script);
}

export function userShell(script = process.argv[1], env = process.env, platform: string = process.platform): Shell {
  const dialect = dialectOf(platform, env);
  const holders = (env.PATH ?? '').split(delimiter).filter((folder) => folder && existsSync(join(folder, 'harness')));
  const isOnPath = holders.length > 0 && startsScript(join(holders[0], 'harness'), script);
  if (isOnPath && env.npm_execpath && LOCAL_BIN.test(holders[0])) {
    // `npm test` moves to the package's folder, and the user's shell stays where it was.
    return { dialect, launcher: ['npx', '--no', 'harness'], folder: env.INIT_CWD ?? '.' };
  }
  const path = portablePath(relative('.', script));
  return {
    dialect,
    launcher: isOnPath ? ['harness'] : ['node', path.startsWith('../../') ? portablePath(script) : path],
    folder: '.',
  };
}
