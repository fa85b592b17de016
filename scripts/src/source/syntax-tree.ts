// Parses source code with tree-sitter. Nothing of it is loaded until `loadGrammars` is called.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, posix } from "node:path";
import { gunzipSync } from "node:zlib";
import type * as TreeSitter from "@vscode/tree-sitter-wasm";
import { pluginPath } from "../process/plugin.ts";

export type SyntaxNode = TreeSitter.Node;

/** The TSX grammar also reads JavaScript and JSX. It cannot read TypeScript's `<T>value`. */
const GRAMMAR_EXTENSIONS = {
  typescript: "ts mts cts",
  tsx: "tsx js jsx mjs cjs",
  python: "py",
  go: "go",
  rust: "rs",
  java: "java",
  ruby: "rb",
  "c-sharp": "cs",
};

const parsers = new Map<string, TreeSitter.Parser>();
let runtime: Promise<typeof TreeSitter> | undefined;

function grammarOf(path: string): string | undefined {
  const extension = posix.extname(path).slice(1).toLowerCase();
  const entries = Object.entries(GRAMMAR_EXTENSIONS);
  return entries.find(([, extensions]) => extensions.split(" ").includes(extension))?.[0];
}

export const isParsable = (path: string): boolean => grammarOf(path) !== undefined;

/** A file that /scripts/launcher/grammars.mjs put into the build. */
function builtFile(name: string): string {
  const launcher = pluginPath("scripts", "launcher", "dist.cjs");
  const dist = createRequire(launcher)(launcher) as typeof import("../../launcher/dist.cjs");
  return join(dist.ensureDist(), "grammars", name);
}

async function startRuntime(): Promise<typeof TreeSitter> {
  const file = builtFile("tree-sitter.cjs");
  const library = createRequire(file)(file) as typeof TreeSitter;
  await library.Parser.init();
  return library;
}

/** Loads what `withSyntaxTree` needs for these files. */
export async function loadGrammars(paths: readonly string[]): Promise<void> {
  for (const grammar of new Set(paths.map(grammarOf))) {
    if (grammar === undefined || parsers.has(grammar)) continue;

    runtime ??= startRuntime();
    const { Language, Parser } = await runtime;
    const language = await Language.load(gunzipSync(readFileSync(builtFile(`${grammar}.wasm.gz`))));
    parsers.set(grammar, new Parser().setLanguage(language));
  }
}

/**
 * Calls `read` with the root of a file's syntax tree. The tree lives in WASM memory and is freed
 * afterwards, so `read` must return no node. Code with syntax errors still gives a tree.
 */
export function withSyntaxTree<T>(path: string, text: string, read: (root: SyntaxNode) => T): T {
  const tree = parsers.get(grammarOf(path) ?? "")?.parse(text);
  if (!tree) throw new Error(`No grammar is loaded for ${path}.`);

  try {
    return read(tree.rootNode);
  } finally {
    tree.delete();
  }
}

/** The named nodes of these types at or below a node, in the order of the text. */
export function nodesOfType(node: SyntaxNode, ...types: string[]): SyntaxNode[] {
  // Only a type that is one word, such as Ruby's `if`, may also be that of a keyword.
  const mayBeKeyword = types.some((type) => !type.includes("_"));
  return node
    .descendantsOfType(types)
    .filter((found): found is SyntaxNode => found !== null && (!mayBeKeyword || found.isNamed));
}

/** A node's named children, without comments. */
export function partsOf(node: SyntaxNode | null | undefined): SyntaxNode[] {
  return (node?.namedChildren ?? []).filter(
    (child): child is SyntaxNode => child !== null && !child.type.endsWith("comment"),
  );
}

/** The nodes around a node, innermost first. */
export function ancestorsOf(node: SyntaxNode): SyntaxNode[] {
  const found: SyntaxNode[] = [];
  for (let parent = node.parent; parent; parent = parent.parent) found.push(parent);
  return found;
}

/** The text of a node's field, or "" where it has none. */
export function fieldText(node: SyntaxNode | null | undefined, field: string): string {
  return node?.childForFieldName(field)?.text ?? "";
}
