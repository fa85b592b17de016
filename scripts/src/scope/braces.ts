interface BraceGroup {
  start: number;
  end: number;
  commas: number[];
}

/** The `{a,b}` group that closes first. Braces without a comma, as in `{{name}}`, are literal. */
function firstGroup(text: string): BraceGroup | undefined {
  const open: Omit<BraceGroup, "end">[] = [];
  for (let at = 0; at < text.length; at++) {
    if (text[at] === "{") open.push({ start: at, commas: [] });
    if (text[at] === ",") open.at(-1)?.commas.push(at);
    const closed = text[at] === "}" ? open.pop() : undefined;
    if (closed && closed.commas.length > 0) return { ...closed, end: at };
  }
  return undefined;
}

export const MOST_ALTERNATIVES = 256;

/** `a.{ts,js}` as `a.ts` and `a.js`; undefined if that gives more than `MOST_ALTERNATIVES`. */
export function expandBraces(pattern: string): string[] | undefined {
  const alternatives = new Set([pattern]);
  // A set's iterator also visits what is added during the loop, so every group gets expanded.
  for (const text of alternatives) {
    const group = firstGroup(text);
    if (!group) continue;

    alternatives.delete(text);
    const prefix = text.slice(0, group.start);
    const suffix = text.slice(group.end + 1);
    let from = group.start;
    for (const to of [...group.commas, group.end]) {
      alternatives.add(prefix + text.slice(from + 1, to) + suffix);
      from = to;
    }

    if (alternatives.size > MOST_ALTERNATIVES) return undefined;
  }

  return [...alternatives];
}
