import { createHash } from "node:crypto";
import { join } from "node:path";
import { stringify } from "yaml";
import { maskSecrets } from "../secrets/mask-secrets.ts";
import { readUserFile, writeAtomic } from "../store/files.ts";
import { parseFrontmatter } from "../store/frontmatter.ts";
import { refuseNewer } from "../store/json-lines.ts";
import type { DraftNote } from "./render-notes.ts";

export const NOTE_FOLDERS = { learning: "40-learnings", session: "50-sessions" };
const VERSION = 1;
const CHECKSUM = /^_checksum: (\S+)\n/m;

export interface Mirrored {
  /** `kept` is a note that a person or another tool has written to. */
  action: "created" | "updated" | "unchanged" | "kept";
  kind: DraftNote["kind"];
  path: string;
}

// The letter keeps YAML from reading a hash of digits as a number.
const hashOf = (text: string): string =>
  `h${createHash("sha256").update(text).digest("hex").slice(0, 15)}`;

async function render({ identity, frontmatter, body }: DraftNote, id: string): Promise<string> {
  const title = await maskSecrets(String(frontmatter.title));
  const head = stringify(
    { id, ...frontmatter, title, _generator: `wavegate@${VERSION}`, _record: hashOf(identity) },
    { lineWidth: 0 },
  );
  const tail = `---\n\n${await maskSecrets(body)}\n`;
  return `---\n${head}_checksum: ${hashOf(`---\n${head}${tail}`)}\n${tail}`;
}

/** A note carries the hash of the rest of itself, so an edit shows on any machine and with no record elsewhere. */
function isUntouched(text: string): boolean {
  return CHECKSUM.exec(text)?.[1] === hashOf(text.replace(CHECKSUM, ""));
}

/** Whether the note at a record's usual name is about that record. */
function isAbout(text: string, path: string, { identity }: DraftNote): boolean {
  const generator = String(parseFrontmatter(text, path).data._generator);
  return text.includes(hashOf(identity)) || generator.startsWith("session-orchestrator");
}

/** Makes the function that brings one note up to date. It remembers its writes, so a dry run names the same files. */
export function noteWriter(
  vault: string,
  dryRun: boolean,
): (draft: DraftNote) => Promise<Mirrored> {
  const written = new Map<string, string>();
  return async (draft) => {
    const { kind, slug } = draft;
    const pathOf = (id: string): string => `${NOTE_FOLDERS[kind]}/${id}.md`;
    const read = (id: string): string | undefined =>
      written.get(pathOf(id)) ?? readUserFile(join(vault, pathOf(id)))?.text;
    const usual = read(slug);
    const spareId = `${slug}-${hashOf(draft.identity).slice(1, 9)}`;
    const usesUsual =
      usual === undefined ? read(spareId) === undefined : isAbout(usual, pathOf(slug), draft);
    const id = usesUsual ? slug : spareId;
    const path = pathOf(id);
    const text = await render(draft, id);
    const present = read(id);
    if (present === text) return { action: "unchanged", kind, path };
    if (present !== undefined && !isUntouched(present)) return { action: "kept", kind, path };

    refuseNewer(
      path,
      Number(/^_generator: wavegate@(\d+)/m.exec(present ?? "")?.[1] ?? 0),
      VERSION,
    );
    if (!dryRun) writeAtomic(join(vault, path), text);
    written.set(path, text);

    return { action: present === undefined ? "created" : "updated", kind, path };
  };
}
