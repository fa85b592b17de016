// Cargo's and Python's files. No TOML library writes a file back as it was, so lines are edited.
import { type Bump, type Declared, type ManifestKind, movedRange } from "./edit.ts";

const HEADER = /^\uFEFF?[ \t]*\[\[?[ \t]*([^\]\r\n]+?)[ \t]*\]\]?[ \t]*(?:#.*)?\r?$/m;
const VERSION = /^([ \t]*version[ \t]*=[ \t]*["'])([^"'\r\n]+)/m;
const NAME = /^[ \t]*name[ \t]*=[ \t]*["']([^"'\r\n]+)/m;
const OWN_TABLES = ["package", "workspace.package", "project", "tool.poetry"];

/** The text in pieces, each of which begins with its table's header. */
function tablesOf(text: string): { name: string; text: string }[] {
  return text
    .split(new RegExp(`(?=${HEADER.source.replace("([^", "(?:[^")})`, "m"))
    .map((piece) => ({ name: HEADER.exec(piece)?.[1] ?? "", text: piece }));
}

const editTables = (text: string, edit: (name: string, table: string) => string): string =>
  tablesOf(text)
    .map((table) => edit(table.name, table.text))
    .join("");

const withVersion = (table: string, change: (old: string) => string): string =>
  table.replace(VERSION, (_, before, old) => before + change(old));

function declared(text: string): Declared {
  const own = tablesOf(text)
    .filter(({ name }) => OWN_TABLES.includes(name))
    .map((table) => table.text)
    .join("");
  const inherits = /^[ \t]*version(\.workspace[ \t]*=|[ \t]*=[ \t]*\{[ \t]*workspace)/m.test(own);
  return {
    name: NAME.exec(own)?.[1],
    version: VERSION.exec(own)?.[2] ?? (inherits ? "workspace" : undefined),
  };
}

/** A dependency on a crate of the same workspace has to allow that crate's new version. */
function editDependencies(header: string, table: string, { to, names }: Bump): string {
  const move = (range: string): string => movedRange(range, to);
  const single = /dependencies\.["']?([\w-]+)["']?$/.exec(header)?.[1];
  if (single)
    return names.has(single) && /^\s*path\s*=/m.test(table) ? withVersion(table, move) : table;

  return table.replace(/^[ \t]*([\w-]+)[ \t]*=[ \t]*\{.*\bpath[ \t]*=.*/gm, (line, key) => {
    const crate = /\bpackage[ \t]*=[ \t]*["']([\w-]+)/.exec(line)?.[1] ?? key;
    if (!names.has(crate)) return line;
    return line.replace(
      /(\bversion[ \t]*=[ \t]*["'])([^"']+)/,
      (_, before, range) => before + move(range),
    );
  });
}

function editManifest(text: string, bump: Bump, isBumped: boolean): string {
  return editTables(text, (name, table) => {
    if (OWN_TABLES.includes(name)) return isBumped ? withVersion(table, () => bump.to) : table;
    return name.includes("dependencies") ? editDependencies(name, table, bump) : table;
  });
}

/** Python's lockfiles hold names and versions in their normal forms, as `my-app` and `1.0.0rc1`. */
const normalName = (name: string): string => name.toLowerCase().replace(/[-_.]+/g, "-");
const pythonVersion = (version: string): string =>
  version.replace(
    /-(alpha|beta|rc|a|b)\.?(\d*)$/,
    (_, kind, number) => `${kind === "rc" ? kind : kind[0]}${number || 0}`,
  );

function editLockfile(text: string, names: ReadonlySet<string>, version: string): string {
  const own = new Set([...names].map(normalName));
  return editTables(text, (header, table) => {
    // A package of the same name from a registry is another package.
    const isFetched = /^source = ("|\{ (registry|git|url))/m.test(table);
    const isOwn = header === "package" && own.has(normalName(NAME.exec(table)?.[1] ?? ""));
    return isOwn && !isFetched ? withVersion(table, () => version) : table;
  });
}

/** A Python file or setup.cfg whose version stands after `pattern`'s first group. */
function assignedIn(path: RegExp, pattern: RegExp): ManifestKind {
  return {
    path,
    declared: (text) => ({ name: undefined, version: pattern.exec(text)?.[2] }),
    edit: (text, { to }, { isBumped }) =>
      isBumped ? text.replace(pattern, (_, before) => before + to) : text,
  };
}

export const TOML_MANIFESTS: ManifestKind[] = [
  {
    path: /(^|\/)(Cargo|pyproject)\.toml$/,
    declared,
    edit: (text, bump, { isBumped }) => editManifest(text, bump, isBumped),
  },
  { path: /(^|\/)Cargo\.lock$/, edit: (text, { names, to }) => editLockfile(text, names, to) },
  {
    path: /(^|\/)uv\.lock$/,
    edit: (text, { names, to }) => editLockfile(text, names, pythonVersion(to)),
  },
  assignedIn(/(^|\/)setup\.py$/, /(\bversion\s*=\s*["'])(\d[^"']*)/),
  assignedIn(/(^|\/)setup\.cfg$/, /^(version[ \t]*=[ \t]*)(\d\S*)/m),
  assignedIn(
    /^(src\/)?\w+\/(__init__|__about__|__version__|_?version)\.py$/,
    /^(__version__(?::\s*\w+)?\s*=\s*["'])(\d[^"']*)/m,
  ),
];
