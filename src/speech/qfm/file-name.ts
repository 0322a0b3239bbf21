/** Tells a .qfm by its name. It needs no Node API, since the product page asks too. */
export function isSpeechFile(path: string): boolean {
  return /\.qfm$/i.test(path);
}
