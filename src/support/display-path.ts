/** A path for a message: relative to the working folder if the file is under it. A browser has no such folder. */
export function displayPath(file: string): string {
  const folder = globalThis.process?.cwd().replace(/[\\/]$/, '');
  const isUnder = folder !== undefined && file.startsWith(folder) && /^[\\/]./.test(file.slice(folder.length));
  return isUnder ? file.slice(folder.length + 1) : file;
}
