import { posix } from "node:path";
import { foldCase } from "../scope/in-scope.ts";
import { listOf } from "../store/json-values.ts";
import { parseMarkdownLines } from "../text/parse-markdown.ts";
import type { Note, Vault } from "./open-vault.ts";

export interface BrokenLink {
  line: number;
  message: string;
}

/** `[[name#anchor|label]]`, capturing the name and the anchor. In a table the bar is escaped. */
const LINK = /(?<!\\)\[\[([^[\]|#]*?)(?:#([^[\]|]*?))?(?:\\?\|[^[\]]*)?\]\]/g;

/**
 * Each name that a file can be linked by: its path or any end of it, and a note's id and aliases.
 */
function targetsByName({ paths, notes }: Vault): Map<string, string[]> {
  const targets = new Map<string, string[]>();

  const add = (name: string, path: string): void => {
    const key = foldCase(name);
    const known = targets.get(key);
    if (known) known.push(path);
    else targets.set(key, [path]);
  };

  for (const path of paths) {
    const parts = path.replace(/\.md$/i, "").split("/");
    for (const at of parts.keys()) add(parts.slice(at).join("/"), path);
  }

  for (const { path, data } of notes) {
    for (const name of [...listOf(data.id), ...listOf(data.aliases)]) add(String(name), path);
  }

  return targets;
}

/** Obsidian drops most punctuation from a heading when it links to it. */
const plainHeading = (heading: string): string => foldCase(heading).replace(/[^\p{L}\p{N}]+/gu, "");

function hasAnchor({ body }: Note, anchor: string): boolean {
  if (anchor.startsWith("^")) return body.includes(anchor);

  const wanted = plainHeading(anchor.split("#").at(-1) ?? "");
  if (wanted === "") return true;

  const headings = body.match(/^#{1,6}\s.*|^.+(?=\n[=-]{2,}\s*$)/gm) ?? [];
  return headings.some((heading) => plainHeading(heading) === wanted);
}

/**
 * Returns a function that finds a note's broken links: those to a note, attachment, heading or
 * block that does not exist.
 */
export function linkChecker(vault: Vault): (note: Note) => BrokenLink[] {
  const targets = targetsByName(vault);
  const byPath = new Map(vault.notes.map((note) => [note.path, note]));

  const linkProblem = (from: Note, name: string, anchor = ""): string | undefined => {
    const path = /^\.\.?\//.test(name)
      ? posix.join(posix.dirname(from.path), name)
      : name.replace(/^\//, "");
    const found = name === "" ? [from.path] : targets.get(foldCase(path.replace(/\.md$/i, "")));
    if (!found) return `[[${name}]] leads to no note.`;

    const reaches = found
      .map((target) => byPath.get(target))
      .some((note) => !note || hasAnchor(note, anchor));
    return reaches ? undefined : `[[${name}#${anchor}]] leads to no heading or block of that note.`;
  };

  return (note) => {
    if (!note.text.includes("[[")) return [];

    // `%%` encloses an Obsidian comment. Its line ends stay, so that lines keep their numbers.
    const visible = note.text.replace(/%%[\s\S]*?%%/g, (comment) => comment.replace(/.+/g, ""));
    const broken: BrokenLink[] = [];

    for (const { number, text, fenced } of parseMarkdownLines(visible)) {
      if (fenced) continue;

      const withoutCode = text.replace(/(`+)[^`]+\1/g, "");
      for (const [, name = "", anchor] of withoutCode.matchAll(LINK)) {
        const isTemplatePlaceholder = /\{\{|<%/.test(name);
        if (isTemplatePlaceholder) continue;

        const message = linkProblem(note, name.trim(), anchor?.trim());
        if (message) broken.push({ line: number, message });
      }
    }

    return broken;
  };
}
