import { gitBytes, gitFields } from "../../git/git.ts";
import { isRecordPath } from "../../store/layout.ts";
import { decodeText } from "../../text/decode.ts";

const LARGEST_FILE = 8 * 1024 * 1024;
const BATCH_BYTES = 16 * 1024 * 1024;

/**
 * A file that differs between two trees. A side has no id where it is absent or is no regular file.
 */
export interface ChangedFile {
  path: string;
  /** Differs from `path` where the file was moved. */
  oldPath: string;
  oldId: string | undefined;
  newId: string | undefined;
}

/** A side is empty where it is absent, binary or over 8 MB. */
export interface ChangedText extends ChangedFile {
  before: string;
  after: string;
}

export async function listChangedFiles(
  root: string,
  from: string,
  to: string,
): Promise<ChangedFile[]> {
  const fields = await gitFields(root, [
    "diff-tree",
    "-r",
    "-z",
    "--raw",
    "--find-renames",
    from,
    to,
    "--",
  ]);

  const idOf = (mode = "", id = ""): string | undefined =>
    mode.startsWith("100") ? id : undefined;
  const files: ChangedFile[] = [];

  // Each entry is ":oldMode newMode oldId newId status", its path and, for a rename, the new path.
  for (let at = 0; at < fields.length; ) {
    const [oldMode, newMode, oldId, newId, status = ""] = (fields[at++] ?? "").slice(1).split(" ");
    const oldPath = fields[at++] ?? "";
    const path = status.startsWith("R") ? (fields[at++] ?? "") : oldPath;
    if (!isRecordPath(path)) {
      files.push({ path, oldPath, oldId: idOf(oldMode, oldId), newId: idOf(newMode, newId) });
    }
  }

  return files;
}

const idsOf = (files: readonly ChangedFile[]): string[] =>
  files.flatMap(({ oldId, newId }) => [oldId, newId]).filter((id) => id !== undefined);

async function readableSizes(root: string, ids: readonly string[]): Promise<Map<string, number>> {
  const listing = await gitBytes(root, ["cat-file", "--batch-check"], {
    input: `${ids.join("\n")}\n`,
  });
  const rows = listing.toString().trim().split("\n");
  const sizes = rows
    .map((row) => row.split(" "))
    .map(([id = "", , size]) => [id, Number(size)] as const);

  return new Map(sizes.filter(([, size]) => size <= LARGEST_FILE));
}

/** Empty for a binary file: as for git, one with a NUL in its first 8,000 bytes. */
function textOf(bytes: Buffer): string {
  const isUtf16 = bytes.length > 1 && [0xfffe, 0xfeff].includes(bytes.readUInt16BE());
  return !isUtf16 && bytes.subarray(0, 8000).includes(0) ? "" : decodeText(bytes).text;
}

async function readBatch(
  root: string,
  files: ChangedFile[],
  sizes: Map<string, number>,
): Promise<ChangedText[]> {
  const ids = [...new Set(idsOf(files))].filter((id) => sizes.has(id));
  const output = await gitBytes(root, ["cat-file", "--batch"], {
    input: ids.map((id) => `${id}\n`).join(""),
  });
  const texts = new Map<string | undefined, string>();
  let end = -1;

  // git prints a header line for each object, then its bytes and a line end.
  for (const id of ids) {
    const start = output.indexOf("\n", end + 1) + 1;
    end = start + (sizes.get(id) ?? 0);
    texts.set(id, textOf(output.subarray(start, end)));
  }

  return files.map((file) => ({
    ...file,
    before: texts.get(file.oldId) ?? "",
    after: texts.get(file.newId) ?? "",
  }));
}

/** Both sides of each file, read a batch at a time so that memory does not grow with the change. */
export async function* readChangedFiles(
  root: string,
  files: readonly ChangedFile[],
): AsyncGenerator<ChangedText> {
  if (files.length === 0) return;

  const sizes = await readableSizes(root, idsOf(files));
  let batch: ChangedFile[] = [];
  let bytes = 0;

  for (const file of files) {
    batch.push(file);
    for (const id of idsOf([file])) bytes += sizes.get(id) ?? 0;
    if (bytes < BATCH_BYTES && file !== files.at(-1)) continue;
    yield* await readBatch(root, batch, sizes);
    batch = [];
    bytes = 0;
  }
}
