/** `1 case`, `2 cases`. `digits` is the count as it is to be shown. */
export function plural(count: number, noun: string, digits = `${count}`): string {
  return `${digits} ${noun}${count === 1 ? '' : 's'}`;
}
