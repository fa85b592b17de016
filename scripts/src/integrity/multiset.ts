/** Multiset difference: each of `others` cancels one item that has the same key. */
export function without<T>(
  items: readonly T[],
  others: readonly T[],
  keyOf: (item: T) => string,
): T[] {
  const left = new Map<string, number>();
  for (const key of others.map(keyOf)) left.set(key, (left.get(key) ?? 0) + 1);
  return items.filter((item) => {
    const amount = left.get(keyOf(item)) ?? 0;
    left.set(keyOf(item), amount - 1);
    return amount <= 0;
  });
}

/** Removes and returns the first item that fits. */
export function takeFirst<T>(items: T[], fits: (item: T) => boolean): T | undefined {
  const at = items.findIndex(fits);
  return at < 0 ? undefined : items.splice(at, 1)[0];
}
