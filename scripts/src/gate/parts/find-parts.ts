// A part is a folder with a manifest of its own: a workspace member, a nested module, `backend/`.
import { join, posix } from "node:path";
import { isTestPath } from "../../source/test-files.ts";
import { detectStacks, offersCommands } from "../detect/detect-stacks.ts";
import { projectFiles, type Stack } from "../detect/project-files.ts";
import { foldersMatching, workspaceMembers } from "../detect/workspace.ts";
import { liesIn } from "../lies-in.ts";
import type { Unchecked } from "../types.ts";
import { listOwnFiles } from "./list-files.ts";

const MANIFEST =
  /^(package\.json|pyproject\.toml|setup\.(py|cfg)|Pipfile|requirements\.txt|pytest\.ini|tox\.ini|Cargo\.toml|go\.mod|pom\.xml|(build|settings)\.gradle(\.kts)?|.+\.(slnx?|(cs|fs|vb)proj)|Gemfile|pubspec\.yaml|CMakeLists\.txt|(GNUm|[Mm])akefile)$/;
const UNKNOWN_MANIFEST =
  /^(composer\.json|mix\.exs|Package\.swift|meson\.build|build\.(zig|sbt)|deno\.jsonc?|.+\.cabal|MODULE\.bazel|Makefile\.PL|dune-project)$/;
/** Never a part, even if a workspace lists it. */
const NOT_OURS =
  /(^|\/)_*((test[-_]?)?fixtures?|test[-_]?data|tests?\/(data|cases|assets|resources)|examples?|samples?|vendor(ed)?|(third|3rd)[-_]?party|node_modules)_*(\/|$)/i;
/** No part unless a workspace lists it, CI checks it or the project has nothing else. */
const ASIDE =
  /(^|\/)([._][^/]*|tests?|spec|e2e|demos?|templates?|playgrounds?|sandbox|\w*bench(es|marks?)?|fuzz\w*|extern(al)?|deps|contrib|android|ios|dist|build)(\/|$)/i;
/** The stacks whose tool builds the folders below it too. */
const BUILDS_SUBFOLDERS = /^(gradle|dotnet|cmake|make)$/;

export interface Part {
  /** Relative to the project root, which is ".". */
  path: string;
  stacks: Stack[];
  /** A workspace lists it. */
  isMember: boolean;
  /** The project's files in it. */
  files: string[];
}

export interface Parts {
  /** Outer ones first. The root is always there, with or without a stack. */
  parts: Part[];
  unchecked: Unchecked[];
  /** The folders of fixtures, examples and vendored code that have a manifest. */
  passedOver: string[];
}

const quotedIn = (text: string): string[] =>
  [...text.matchAll(/["']([^"']+)["']/g)].map(([, value = ""]) => value);

/** The crates that `cargo test --workspace` reaches: listed members and path dependencies. */
function cargoMembers(folder: string): string[] {
  const files = projectFiles(folder);
  const text = files.text("Cargo.toml").replace(/(^|\s)#.*/g, "");
  const section = /^\[workspace\]([\s\S]*?)(?=^\[|$(?![\s\S]))/m.exec(text)?.[1];
  if (section === undefined) return [];

  const list = (key: string): string[] =>
    quotedIn(new RegExp(String.raw`^\s*${key}\s*=\s*\[([^\]]*)`, "m").exec(section)?.[1] ?? "");
  const paths = [...text.matchAll(/\bpath\s*=\s*"([^"]+)"/g)].map(([, path = ""]) => path);
  const patterns = [...list("members"), ...paths, ...list("exclude").map((path) => `!${path}`)];
  return foldersMatching(files, patterns, "Cargo.toml");
}

function listedMembers(root: string, { path }: Part): string[] {
  const folder = join(root, path);
  const goWork = projectFiles(folder)
    .text("go.work")
    .replace(/\/\/.*/g, "");
  return [
    ...workspaceMembers(folder).map((member) => member.path),
    ...(goWork.match(/(?<=^\s*(?:use\s+\(?\s*)?)[\w.][\w./-]*(?=\s*\)?\s*$)/gm) ?? []),
  ].map((member) => posix.join(path, member));
}

/** Whether the tool of a part further out already builds and tests this stack. */
function isBuiltFromAbove(root: string, path: string, stack: Stack, outer: Part[]): boolean {
  if (stack.name === "make") return outer.some(({ stacks }) => stacks.some(offersCommands));

  return outer
    .filter(({ stacks }) => stacks.some(({ name }) => name === stack.name))
    .some((part) => {
      const folder = join(root, part.path);
      const inner = posix.relative(part.path, path);
      if (stack.name === "cargo") return cargoMembers(folder).includes(inner);
      if (stack.name !== "maven") return BUILDS_SUBFOLDERS.test(stack.name);
      return projectFiles(folder)
        .text("pom.xml")
        .includes(`<module>${inner.split("/")[0]}`);
    });
}

/** A runner that is only guessed, and would find no test, is no check of a nested part. */
function withoutIdleRunner(stack: Stack, files: readonly string[]): Stack {
  const hasGoCode = files.some((file) => /(?<!(^|\/)tools)\.go$/.test(file));
  if (stack.name === "go" && !hasGoCode) return { ...stack, commands: {} };

  const isIdle =
    /^(node|python|go)$/.test(stack.name) &&
    !stack.declared?.includes("test") &&
    !files.some(isTestPath);
  return isIdle ? { ...stack, commands: { ...stack.commands, test: undefined } } : stack;
}

/** Every part of a project. `checkedInCi` has the folders in which its CI runs checks. */
export function findParts(root: string, checkedInCi: readonly string[] = []): Parts {
  const all = listOwnFiles(root);
  const named = (pattern: RegExp): string[] =>
    all.filter((file) => pattern.test(file.slice(file.lastIndexOf("/") + 1)));
  const folders = [...new Set(named(MANIFEST).map(posix.dirname))].filter((path) => path !== ".");

  const top: Part = { path: ".", stacks: detectStacks(root), isMember: false, files: all };
  const found: Parts = { parts: [top], unchecked: [], passedOver: [] };
  const members = new Set(folders.length > 0 ? listedMembers(root, top) : []);
  const hasCore =
    top.stacks.length > 0 || folders.some((path) => !ASIDE.test(path) && !NOT_OURS.test(path));

  for (const path of folders.sort()) {
    if (NOT_OURS.test(path)) {
      found.passedOver.push(path);
      continue;
    }

    const outer = found.parts.filter((part) => liesIn(path, part.path));
    const files = all
      .filter((file) => file.startsWith(`${path}/`))
      .map((file) => file.slice(path.length + 1));
    const stacks = detectStacks(join(root, path))
      .filter((stack) => !isBuiltFromAbove(root, path, stack, outer))
      .map((stack) => withoutIdleRunner(stack, files));
    if (stacks.length === 0) continue;

    const part = { path, stacks, isMember: members.has(path), files };
    const isAside = ASIDE.test(posix.relative(outer.at(-1)?.path ?? ".", path));
    if (isAside && hasCore && !part.isMember && !checkedInCi.includes(path)) {
      const reason = "It is kept beside the product, and neither a workspace nor CI names it.";
      if (stacks.some(offersCommands)) found.unchecked.push({ path, reason });
      continue;
    }

    found.parts.push(part);
    for (const member of listedMembers(root, part)) members.add(member);
  }

  for (const path of named(UNKNOWN_MANIFEST).filter(
    (file) => !NOT_OURS.test(file) && !ASIDE.test(file),
  )) {
    found.unchecked.push({ path, reason: "The gate has no commands for this kind of project." });
  }
  return found;
}
