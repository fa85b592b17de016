// Builds the tree that holds the source from after a change, and the tests from before it.
import {
  type ChangedText,
  listChangedFiles,
  readChangedFiles,
} from "../../gate/scan/changed-files.ts";
import { diffTrees, type TreeEntry } from "../../git/diff.ts";
import { git, gitIfAny } from "../../git/git.ts";
import { overlayTree } from "../../git/trees.ts";
import { loadGrammars } from "../../source/syntax-tree.ts";
import { isNamedLikeTest, isTestPath } from "../../source/test-files.ts";
import { cutOut } from "../brackets.ts";
import type { WeakeningRequest } from "../find-weakening.ts";
import { sourceOf } from "../source-file.ts";
import { inlineTestSpans } from "../tests/rust.ts";
import { isHarness, mayBeHarness, withOldHarness } from "./harness.ts";
import { onlyAddsTests } from "./only-adds.ts";

const EXPECTED_OUTPUT =
  /\.(?:snap|golden|ambr)$|(?:^|\/)(?:__snapshots__|testdata|_*fixtures_*)\/|\.(?:approved|verified)\.\w+$/;

export interface OldTestTree {
  tree: string;
  /** The files whose tests or harness were put back, each with the id of its old content. */
  restored: { path: string; oldPath: string; oldId: string | undefined }[];
}

const belongsToTests = (path: string): boolean => isTestPath(path) || EXPECTED_OUTPUT.test(path);

/** Rust keeps tests beside the code. This is the new code with the old tests, if they differ. */
function withOldInlineTests(change: ChangedText): string | undefined {
  const { path, before, after } = change;
  const testsOf = (text: string): string =>
    inlineTestSpans(sourceOf(path, text))
      .map(({ start, end }) => text.slice(start, end))
      .join("\n");

  const old = path.endsWith(".rs") && after ? testsOf(before) : "";
  const now = old && testsOf(after);
  if (old === now || onlyAddsTests({ ...change, before: old, after: now })) return undefined;
  return `${cutOut(after, inlineTestSpans(sourceOf(path, after)))}\n${old}\n`;
}

/** The test commands, and the root's scripts that they may lead to. */
async function callsOf(root: string, tree: string, commands: readonly string[]): Promise<string> {
  const read = async (path: string): Promise<string> =>
    (await gitIfAny(root, ["cat-file", "blob", `${tree}:${path}`])) ?? "";
  const [manifest = "", makefile] = await Promise.all(["package.json", "Makefile"].map(read));

  const scripts =
    manifest.match(/(?<="[\w:-]*(?:test|check)[\w:-]*"\s*:\s*)"(?:[^"\\]|\\.)*"/g) ?? [];
  const calls = [...commands, ...scripts].join("\n");
  return /\bmake\b/.test(calls) ? `${calls}\n${makefile}` : calls;
}

export async function blobEntry(root: string, text: string): Promise<TreeEntry> {
  return { mode: "100644", id: await git(root, ["hash-object", "-w", "--stdin"], { input: text }) };
}

/** Undefined where the change left every old test, and the harness, as they were. */
export async function oldTestTree(
  { root, from, to, files }: WeakeningRequest,
  commands: readonly string[],
): Promise<OldTestTree | undefined> {
  const named = new Set(files);
  const matters = (path: string): boolean =>
    named.has(path) && (belongsToTests(path) || mayBeHarness(path) || path.endsWith(".rs"));
  const changed = (await listChangedFiles(root, from, to)).filter(({ path, oldPath }) =>
    [path, oldPath].some(matters),
  );
  if (changed.length === 0) return undefined;

  await loadGrammars(changed.filter(({ oldId }) => oldId).map(({ path }) => path));
  const calls = await callsOf(root, from, commands);
  const oldEntries = new Map(
    (await diffTrees(root, from, to)).map(({ path, before }) => [path, before]),
  );
  const entries = new Map<string, TreeEntry | undefined>();
  const restored: OldTestTree["restored"] = [];

  for await (const change of readChangedFiles(root, changed)) {
    const { path, oldPath, oldId } = change;
    const isOfHarness = isHarness(change, calls);
    // A new file that is no test may be needed by the new source, so it stays.
    const isWhole = isOfHarness || (oldId ? belongsToTests(oldPath) : isNamedLikeTest(path));

    if (isWhole) {
      for (const name of [path, oldPath]) entries.set(name, oldEntries.get(name));
      if (isOfHarness || (oldId && !onlyAddsTests(change))) restored.push({ path, oldPath, oldId });
      continue;
    }

    const text = withOldHarness(change, calls) ?? (oldId && withOldInlineTests(change));
    if (!text) continue;
    entries.set(path, await blobEntry(root, text));
    restored.push({ path, oldPath: path, oldId });
  }

  return restored.length > 0 ? { tree: await overlayTree(root, to, entries), restored } : undefined;
}
