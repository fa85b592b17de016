import { isObject } from "../store/json-values.ts";

/** Bounds the work on a long reply that holds no report. */
const MOST_TRIES = 40;

function parseOrNothing(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/**
 * The last review in a reply, as JSON: an object with `findings`, whatever prose, fence or log
 * lines stand around it. Otherwise the reply itself, whose problems the reader then names.
 */
export function reviewIn(reply: string): string {
  const starts = [...reply.matchAll(/\{\s*"(?:findings|criteria|tests|alignment)"|^[ \t]*\{/gm)];
  const ends = [...reply.matchAll(/\}/g)].slice(-MOST_TRIES).reverse();

  for (const { index: start } of starts.reverse().slice(0, 10 * MOST_TRIES)) {
    for (const { index: end } of ends.filter(({ index }) => index > start)) {
      const json = reply.slice(start, end + 1);
      const data = parseOrNothing(json);
      if (isObject(data) && "findings" in data) return json;
    }
  }
  return reply;
}
