import { type ConfigEntry, splitKey } from "./entries.ts";
import { inlineEntries, itemsOf } from "./entry-text.ts";
import type { Endpoint } from "./field.ts";
import { unwrap, withoutComment } from "./value-text.ts";

type Draft = Partial<Endpoint>;

function endpoint({ name, url = "" }: Draft): Endpoint | undefined {
  const address = url.replace(/^<(.*)>$/, "$1");
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) return undefined;
  return { name: name || new URL(address).host, url: address };
}

function draftOf(item: string): Draft {
  if (item.startsWith("{")) {
    return Object.assign({}, ...(inlineEntries(item, 0) ?? []).map(fromPair));
  }

  const link = /^\[([^[\]]*)\]\((\S*)\)$/.exec(item);
  if (link) return { name: link[1], url: link[2] };

  const pair = splitKey(item);
  if (!pair) return { url: unwrap(item) };
  if (pair.key === "name" || pair.key === "url") return fromPair(pair);

  return {
    name: item.slice(0, item.indexOf(":")).replace(/[*`"]/g, "").trim(),
    url: unwrap(pair.value),
  };
}

function fromPair({ key, value }: Pick<ConfigEntry, "key" | "value">): Draft {
  return key === "name" || key === "url" ? { [key]: unwrap(value) } : {};
}

/** Reads URLs, links, `Name: URL` and `{name, url}` items, the last on one line or on two. */
export function readEndpoints(entry: ConfigEntry): Endpoint[] | undefined {
  const items = itemsOf(entry);
  if (!items) return undefined;

  const itemStarts = new Set(
    entry.body
      .filter(({ text }) => /^[-*+]\s/.test(text))
      .map(({ text }) => withoutComment(text.slice(1))),
  );
  const drafts: Draft[] = [];

  for (const item of items) {
    const draft = draftOf(item);
    const previous = drafts.at(-1);
    const key = splitKey(item)?.key;
    const completes =
      (key === "name" || key === "url") && previous && !(key in previous) && !itemStarts.has(item);
    if (completes) Object.assign(previous, draft);
    else drafts.push(draft);
  }

  const endpoints = drafts.map(endpoint);
  return endpoints.every((each) => each !== undefined) ? endpoints : undefined;
}
