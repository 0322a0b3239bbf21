/** How many of the sorted items have a key of at most `limit`. */
export function countUpTo<T>(items: readonly T[], limit: number, keyOf: (item: T) => number): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (keyOf(items[middle]) <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The last of those items. */
export function lastUpTo<T>(items: readonly T[], limit: number, keyOf: (item: T) => number): T | undefined {
  return items[countUpTo(items, limit, keyOf) - 1];
}
