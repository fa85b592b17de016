import { type ConfigEntry, splitKey } from "./entries.ts";
import { inlineEntries, itemsOf } from "./entry-text.ts";
import type { Endpoint } from "./field.ts";
import { unwrap, withoutComment } from "./value-text.ts";

type PartialEndpoint = Partial<Endpoint>;

function toEndpoint({ name, url = "" }: PartialEndpoint): Endpoint | undefined {
  const address = url.replace(/^<(.*)>$/, "$1");
  if (!/^https?:\/\//i.test(address) || !URL.canParse(address)) return undefined;
  return { name: name || new URL(address).host, url: address };
}

function parseItem(item: string): PartialEndpoint {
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

function fromPair({ key, value }: Pick<ConfigEntry, "key" | "value">): PartialEndpoint {
  return key === "name" || key === "url" ? { [key]: unwrap(value) } : {};
}

/**
 * Reads items that are a URL, a Markdown link, `Name: URL` or `{name, url}`. The `name:` and `url:`
 * of one item may also stand on two lines.
 */
export function readEndpoints(entry: ConfigEntry): Endpoint[] | undefined {
  const items = itemsOf(entry);
  if (!items) return undefined;

  const itemStarts = new Set(
    entry.body
      .filter(({ text }) => /^[-*+]\s/.test(text))
      .map(({ text }) => withoutComment(text.slice(1))),
  );
  const drafts: PartialEndpoint[] = [];

  for (const item of items) {
    const draft = parseItem(item);
    const previous = drafts.at(-1);
    const key = splitKey(item)?.key;
    const completesPrevious =
      (key === "name" || key === "url") && previous && !(key in previous) && !itemStarts.has(item);
    if (completesPrevious) Object.assign(previous, draft);
    else drafts.push(draft);
  }

  const endpoints = drafts.map(toEndpoint);
  return endpoints.every((each) => each !== undefined) ? endpoints : undefined;
}
