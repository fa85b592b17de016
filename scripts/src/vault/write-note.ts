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

export interface MirroredNote {
  /** `kept` means that a person or another tool has edited the note, so it was not overwritten. */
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

/**
 * Whether nobody has edited a note. It carries a hash of the rest of itself, so this works on any
 * machine and needs no other record.
 */
function isUntouched(text: string): boolean {
  return CHECKSUM.exec(text)?.[1] === hashOf(text.replace(CHECKSUM, ""));
}

/**
 * Whether an existing note was generated from this record, and not from another with the same slug.
 */
function isAbout(text: string, path: string, { identity }: DraftNote): boolean {
  const generator = String(parseFrontmatter(text, path).data._generator);
  return text.includes(hashOf(identity)) || generator.startsWith("session-orchestrator");
}

/**
 * Returns a function that creates or updates one note. It remembers its writes, so that a dry run
 * chooses the same file names as a real one.
 */
export function noteWriter(
  vault: string,
  dryRun: boolean,
): (draft: DraftNote) => Promise<MirroredNote> {
  const written = new Map<string, string>();
  return async (draft) => {
    const { kind, slug } = draft;
    const pathOf = (id: string): string => `${NOTE_FOLDERS[kind]}/${id}.md`;
    const read = (id: string): string | undefined =>
      written.get(pathOf(id)) ?? readUserFile(join(vault, pathOf(id)))?.text;

    // If another note has taken the slug, a hash is appended. A note that got that name keeps it.
    const atSlug = read(slug);
    const hashedId = `${slug}-${hashOf(draft.identity).slice(1, 9)}`;
    const usesSlug =
      atSlug === undefined ? read(hashedId) === undefined : isAbout(atSlug, pathOf(slug), draft);
    const id = usesSlug ? slug : hashedId;

    const path = pathOf(id);
    const text = await render(draft, id);
    const existing = read(id);
    if (existing === text) return { action: "unchanged", kind, path };
    if (existing !== undefined && !isUntouched(existing)) return { action: "kept", kind, path };

    const writtenBy = /^_generator: wavegate@(\d+)/m.exec(existing ?? "")?.[1];
    refuseNewer(path, Number(writtenBy ?? 0), VERSION);
    if (!dryRun) writeAtomic(join(vault, path), text);
    written.set(path, text);

    return { action: existing === undefined ? "created" : "updated", kind, path };
  };
}
