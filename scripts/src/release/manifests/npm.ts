import { posix } from "node:path";
import { findNodeAtLocation, type JSONPath, parse, parseTree } from "jsonc-parser";
import { isObject, type JsonObject } from "../../store/json-values.ts";
import { type Bump, type Declared, type ManifestKind, movedRange } from "./edit.ts";

const DEPENDENCY_KEYS = [
  "dependencies",
  "devDependencies",
  "optionalDependencies",
  "peerDependencies",
];

const objectAt = (value: unknown): JsonObject => (isObject(value) ? value : {});
const textAt = (value: unknown): string | undefined =>
  typeof value === "string" ? value : undefined;
/** A byte order mark becomes a space, which keeps every offset. */
const withoutMark = (text: string): string => text.replace(/^\uFEFF/, " ");
const read = (text: string): JsonObject => objectAt(parse(withoutMark(text)));

type Change = [path: JSONPath, change: (old: string) => string];

/** Replaces the strings that are there, and adds none. */
function applyChanges(text: string, changes: Change[]): string {
  const tree = parseTree(withoutMark(text), [], { allowTrailingComma: true });
  const found = changes.flatMap(([path, change]) => {
    const node = tree && findNodeAtLocation(tree, path);
    return node?.type === "string" ? { node, value: change(String(node.value)) } : [];
  });

  let result = text;
  for (const { node, value } of found.sort((a, b) => b.node.offset - a.node.offset)) {
    result =
      result.slice(0, node.offset) +
      JSON.stringify(value) +
      result.slice(node.offset + node.length);
  }
  return result;
}

/** The changes to one package's entry: its version, and what it asks of the other bumped ones. */
function packageChanges(at: JSONPath, { to, names }: Bump, isBumped: boolean): Change[] {
  const ranges = DEPENDENCY_KEYS.flatMap((key) =>
    [...names].map((name): Change => [[...at, key, name], (range) => movedRange(range, to)]),
  );
  return isBumped ? [[[...at, "version"], () => to], ...ranges] : ranges;
}

function declared(text: string): Declared {
  const { name, version } = read(text);
  return { name: textAt(name), version: textAt(version) };
}

function editLockfile(text: string, bump: Bump, folder: string): string {
  const lock = read(text);
  const key = "workspaces" in lock ? "workspaces" : "packages";
  const isBumped = (member: string): boolean =>
    bump.folders.has(posix.join(folder, member).replace(/^\.$/, ""));
  const members = Object.keys(objectAt(lock[key])).filter(
    (path) => !path.includes("node_modules/"),
  );

  const changes = members.flatMap((member) =>
    packageChanges([key, member], bump, isBumped(member)),
  );
  return applyChanges(text, isBumped("") ? [[["version"], () => bump.to], ...changes] : changes);
}

function editMarketplace(text: string, { to, names }: Bump): string {
  const { plugins } = read(text);
  const own = (Array.isArray(plugins) ? plugins : []).flatMap((plugin, at): Change[] =>
    names.has(textAt(objectAt(plugin).name) ?? "") ? [[["plugins", at, "version"], () => to]] : [],
  );
  return applyChanges(text, own);
}

export const JSON_MANIFESTS: ManifestKind[] = [
  {
    path: /(^|\/)(package\.json|\.(claude|codex|cursor)-plugin\/plugin\.json|gemini-extension\.json)$/,
    declared,
    edit: (text, bump, { isBumped }) => applyChanges(text, packageChanges([], bump, isBumped)),
  },
  {
    path: /(^|\/)(package-lock\.json|npm-shrinkwrap\.json|bun\.lock)$/,
    edit: (text, bump, { folder }) => editLockfile(text, bump, folder),
  },
  { path: /(^|\/)\.\w+-plugin\/marketplace\.json$/, edit: editMarketplace },
];
