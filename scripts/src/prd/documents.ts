import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { messageOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { listIfPresent, readUserFile, writeAtomic } from "../store/files.ts";
import type { DecodedText } from "../text/decode.ts";
import { oneLine } from "../text/phrases.ts";
import { forwardSlashes, relativePosix } from "../text/slashes.ts";
import { type DocumentKind, FORMAT_VERSION, templateOf } from "./kinds.ts";
import { type PlanDocument, parseDocument } from "./parse-document.ts";

const folderOf = (root: string, location: string): string =>
  resolve(root, forwardSlashes(location));

export function readDocument(root: string, path: string): PlanDocument & { source: DecodedText } {
  const source = readUserFile(path);
  if (!source) {
    throw new WavegateError("no-file", `There is no file ${path}.`, {
      hint: "Start one with: wavegate prd new <title>",
    });
  }

  const document = parseDocument(source.text, relativePosix(root, path));
  // Windows-1252 is only a guess at the encoding, and a wrong guess would put garbled text into
  // issues.
  if (source.encoding === "windows-1252") {
    document.problems.push({ file: document.file, message: "It is not UTF-8. Save it as UTF-8." });
  }

  return { ...document, source };
}

/** The markdown files of a folder, by name. One that cannot be read is named in `notes`. */
export function listDocuments(
  root: string,
  location: string,
  notes: string[] = [],
): PlanDocument[] {
  const folder = folderOf(root, location);
  const names = listIfPresent(folder).filter((name) => /\.md$/i.test(name));
  return names.sort().flatMap((name) => {
    try {
      return [readDocument(root, join(folder, name))];
    } catch (cause) {
      notes.push(messageOf(cause));
      return [];
    }
  });
}

interface Draft {
  kind: DocumentKind;
  title: string;
  /** More frontmatter. */
  data?: Record<string, string | number>;
  body?: string;
}

/** Starts a document from its template, and returns its path. It never replaces a file. */
export function writeDraft(
  root: string,
  location: string,
  { kind, title, data, body }: Draft,
): string {
  const words = title
    .toLowerCase()
    .normalize()
    .match(/[\p{L}\p{M}\p{N}]+/gu);
  if (!words) {
    throw new WavegateError("usage", "A title needs a word in it.", {
      hint: "Say in a few words what it is.",
    });
  }

  const slug = [...words.join("-")].slice(0, 50).join("").replace(/-$/, "");
  const stem = join(folderOf(root, location), `${new Date().toISOString().slice(0, 10)}-${slug}`);
  let path = `${stem}.md`;
  for (let copy = 2; existsSync(path); copy++) path = `${stem}-${copy}.md`;

  const fields = Object.entries({ format: FORMAT_VERSION, kind, ...data }).map(
    ([key, value]) => `${key}: ${value}`,
  );
  const head = ["---", ...fields, "---", "", `# ${oneLine(title)}`, ""];

  try {
    writeAtomic(path, [...head, body ?? templateOf(kind)].join("\n"));
  } catch (cause) {
    throw new WavegateError("unwritable", `Cannot write ${path}: ${messageOf(cause)}`, {
      hint: `Set plan-${kind === "retro" ? "retro" : "prd"}-location to a folder that you may write to.`,
    });
  }

  return relativePosix(root, path);
}
