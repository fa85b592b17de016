interface Group {
  start: number;
  end: number;
  commas: number[];
}

/** The first `{a,b}` to close. Braces without a comma, as in `{{name}}`, are part of a name. */
function firstGroup(text: string): Group | undefined {
  const open: Omit<Group, "end">[] = [];
  for (let at = 0; at < text.length; at++) {
    if (text[at] === "{") open.push({ start: at, commas: [] });
    if (text[at] === ",") open.at(-1)?.commas.push(at);
    const closed = text[at] === "}" ? open.pop() : undefined;
    if (closed && closed.commas.length > 0) return { ...closed, end: at };
  }
  return undefined;
}

export const MOST_ALTERNATIVES = 256;

/** `a.{ts,js}` as `a.ts` and `a.js`; undefined where that makes more than `MOST_ALTERNATIVES`. */
export function expandBraces(pattern: string): string[] | undefined {
  const alternatives = new Set([pattern]);
  // A set's iterator also visits what is added on the way.
  for (const text of alternatives) {
    const group = firstGroup(text);
    if (!group) continue;

    alternatives.delete(text);
    let from = group.start;
    for (const to of [...group.commas, group.end]) {
      alternatives.add(
        text.slice(0, group.start) + text.slice(from + 1, to) + text.slice(group.end + 1),
      );
      from = to;
    }

    if (alternatives.size > MOST_ALTERNATIVES) return undefined;
  }

  return [...alternatives];
}
