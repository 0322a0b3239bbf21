import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { writeWhole } from '../support/files.ts';

export interface CommandResult {
  status: number | null;
  stdout: string;
  stderr: string;
}

/** The `harness` script that was built for this test run. */
export function harnessScript(): string {
  return process.env.HARNESS_UNDER_TEST as string;
}

/** Runs `harness` in `cwd` as a user would, outside CI unless `env` says otherwise. */
export function harness(cwd: string, args: string[], env: NodeJS.ProcessEnv = {}): CommandResult {
  const { status, stdout, stderr } = spawnSync(process.execPath, [harnessScript(), ...args], {
    cwd,
    env: { ...process.env, CI: undefined, GITHUB_ACTIONS: undefined, FORCE_COLOR: undefined, ...env },
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  return { status, stdout, stderr };
}

/** A folder that holds `files` and is removed when the current test ends. */
export function scratchFolder(files: Record<string, string | Uint8Array> = {}): string {
  const folder = mkdtempSync(join(tmpdir(), 'harness-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeWhole(join(folder, name), content);
  return folder;
}
