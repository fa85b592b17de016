import { realpathSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, posix, resolve } from "node:path";
import { gitIfAny } from "../../git/git.ts";
import { readUserFile } from "../../store/files.ts";
import { parseFrontmatter } from "../../store/frontmatter.ts";
import { relativePosix } from "../../text/slashes.ts";
import { splitCodeFromProse } from "../plugin/code-and-prose.ts";
import { listMarkdown, statOf } from "../plugin/files.ts";
import { readHostFrontmatter } from "../plugin/host-frontmatter.ts";
import { type FileCost, measurePage } from "./measure.ts";

const CLAUDE_FILES = ["CLAUDE.md", ".claude/CLAUDE.md", "CLAUDE.local.md"];
/** Claude Code follows a chain of `@path` imports this far. */
const IMPORT_HOPS = 4;

interface Entry {
  file: string;
  kind: FileCost["kind"];
  /** Whether Claude Code loads it at the start, rather than when it meets a matching file. */
  atStart: boolean;
  hops: number;
}

/** The existing files that `@path` names outside code. */
function importsOf(root: string, file: string, text: string): string[] {
  const written = splitCodeFromProse(text).flatMap(({ prose }) => [
    ...prose.matchAll(/(?<!\S)@((?:\\ |[^\s#])+)/g),
  ]);
  return written.flatMap(([, target = ""]) => {
    const path = target.replaceAll("\\ ", " ").replace(/^~(?=\/)/, homedir);
    const found = [path, path.replace(/[.,;:!?)]+$/, "")]
      .map((candidate) => resolve(root, dirname(file), candidate))
      .find((candidate) => statOf(root, candidate)?.isFile());
    return found ? [relativePosix(root, found)] : [];
  });
}

/** Whether a rule file has `paths:`, so that it is loaded only for matching files. */
function isScoped(root: string, rule: string): boolean {
  return Boolean(
    readHostFrontmatter(readUserFile(join(root, rule))?.text ?? "", rule, []).data.paths,
  );
}

async function nestedFiles(root: string): Promise<string[]> {
  const patterns = ["CLAUDE.md", "AGENTS.md"].map((name) => `:(glob)*/**/${name}`);
  const listed = await gitIfAny(root, [
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
    "--",
    ...patterns,
  ]);

  return (listed ?? "").split("\0").filter((file) => file && posix.dirname(file) !== ".claude");
}

/** A project's instruction files and rules, and all that they import. Each file counts once. */
export async function measureInstructions(root: string): Promise<FileCost[]> {
  const entry = (file: string, kind: Entry["kind"], atStart: boolean): Entry => ({
    file,
    kind,
    atStart,
    hops: 0,
  });

  const queue = [
    ...CLAUDE_FILES.map((file) => entry(file, "instructions", true)),
    // Claude Code reads AGENTS.md only where it finds no file of its own.
    entry("AGENTS.md", "instructions", !CLAUDE_FILES.some((file) => statOf(root, file))),
    ...listMarkdown(root, ".claude/rules").map((file) =>
      entry(file, "rule", !isScoped(root, file)),
    ),
    ...(await nestedFiles(root)).map((file) => entry(file, "instructions", false)),
  ];

  const costs = new Map<string, FileCost>();

  const visit = (entries: Entry[]): void => {
    // The list grows while it is walked, so that a file is reached by its shortest chain.
    for (const { file, kind, atStart, hops } of entries) {
      const real = statOf(root, file)?.isFile() ? realpathSync(resolve(root, file)) : undefined;
      if (real === undefined || costs.has(real)) continue;

      const text = readUserFile(real)?.text ?? "";
      const loaded = parseFrontmatter(text, file).body.replace(/^<!--[\s\S]*?-->/gm, "");
      costs.set(real, measurePage({ file, text }, kind, atStart ? loaded : ""));

      const imports = hops < IMPORT_HOPS ? importsOf(root, file, loaded) : [];
      entries.push(
        ...imports.map((path) => ({ ...entry(path, "import", atStart), hops: hops + 1 })),
      );
    }
  };

  // A file that is reached both ways counts as loaded at the start, so those come first.
  visit(queue.filter(({ atStart }) => atStart));
  visit(queue.filter(({ atStart }) => !atStart));
  return [...costs.values()];
}
