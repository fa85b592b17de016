// Which parts of a project use which. A manifest may leave a dependency out, so the files themselves
// are searched too: for another part's name where something is imported, and for paths into it.
import { join, posix } from "node:path";
import { tryGit } from "../../git/git.ts";
import { objectAt, parseObject } from "../../store/json-values.ts";
import { projectFiles } from "../detect/project-files.ts";
import { liesIn } from "../lies-in.ts";

const IMPORTS = /\b(import|require|from|extends|mock|resolve|preset|plugins?|spawn|exec)/i;
const SETTINGS = /\.(json|jsonc|ya?ml|toml|mod|go|sh)$|\.config\.|akefile$/;
const UPWARD = ["../", '".."', "'..'", "..\\"];

/** The innermost part that holds a path; "." for what lies in none. */
export function ownerOf(path: string, parts: readonly string[]): string {
  return parts.findLast((part) => liesIn(path, part)) ?? ".";
}

/** The aliases in the root's tsconfig, such as `@ui/`, with the path that each stands for. */
function aliases(root: string): [name: string, path: string][] {
  const text = projectFiles(root).text("tsconfig.json", "tsconfig.base.json", "jsconfig.json");
  return [...text.matchAll(/"([^"*]+?)\/?\*?"\s*:\s*\[\s*"([^"]+)"/g)].map(
    ([, name = "", path = ""]) => [name, posix.normalize(path)],
  );
}

/** What others call a part. Undefined where imports need not name it, as in Python. */
function namesOf(root: string, part: string): string[] | undefined {
  const files = projectFiles(join(root, part));
  const manifest = parseObject(files.text("package.json"));
  const module = /^module\s+"?([^\s"]+)/m.exec(files.text("go.mod"))?.[1];
  if (!manifest && !module) return undefined;

  const names = [manifest?.name, module, ...Object.keys(objectAt(manifest, "bin"))];
  const own = aliases(root).filter(
    ([, path]) => liesIn(path, part) || liesIn(part, path.replace(/\/?\*.*/, "")),
  );
  return [...names, ...own.map(([name]) => name)].filter(
    (name): name is string => typeof name === "string" && name !== "",
  );
}

const escaped = (text: string): string => text.replace(/[^\w/@]/g, "\\$&");

/** For each part, the others whose files can change its results. Undefined if git cannot search. */
export async function partsUsedBy(
  root: string,
  parts: readonly string[],
): Promise<Map<string, string[]> | undefined> {
  const targets = parts.map((part) => {
    const names = namesOf(root, part);
    const byName = `(?<![\\w./@-])(${names?.map(escaped).join("|") || "(?!)"})(?![\\w.-])`;
    // Its folder, or any folder above it with a glob or nothing after it.
    const above = posix
      .dirname(part)
      .split("/")
      .filter((name) => name !== ".")
      .map(escaped);
    const byPath = [
      escaped(posix.basename(part)),
      ...above.map((name) => `${name}(?=/?["'\`]|/[*$])`),
    ];
    return {
      part,
      names,
      byName: new RegExp(byName),
      byPath: new RegExp(`[/\\\\"'](${byPath.join("|")})(?![\\w.-])|\\.\\./\\*`),
    };
  });

  const words = [...UPWARD, ...targets.flatMap(({ names }) => names ?? [])];
  const paths = [...parts.map((part) => `:(literal)${part}`), ":!*.md", ":!*lock.*", ":!*.lock"];
  const search = [
    "grep",
    "--untracked",
    "--no-color",
    "--no-full-name",
    "--no-line-number",
    "-zIF",
    "-f",
    "-",
    "--",
    ...paths,
  ];
  const { exitCode, stdout } = await tryGit(root, search, { input: words.join("\n") });
  if (exitCode !== 0 && exitCode !== 1) return undefined;

  const direct = new Map(
    targets.map(({ part, names }) => {
      const isNested = (other: string): boolean => liesIn(part, other) || liesIn(other, part);
      const unnamed = targets.filter((other) => (!names && !other.names) || isNested(other.part));
      return [part, new Set(unnamed.map((other) => other.part))];
    }),
  );

  for (const [, file = "", line = ""] of stdout.toString().matchAll(/^([^\0\n]+)\0(.*)/gm)) {
    const used = direct.get(ownerOf(file, parts));
    const mayName = SETTINGS.test(file) || IMPORTS.test(line);
    const goesUp = UPWARD.some((word) => line.includes(word));
    for (const { part, byName, byPath } of targets) {
      if (!used?.has(part) && ((mayName && byName.test(line)) || (goesUp && byPath.test(line))))
        used?.add(part);
    }
  }

  // A set visits what is added to it on the way, so this reaches the indirect ones.
  for (const used of direct.values()) {
    for (const part of used) for (const further of direct.get(part) ?? []) used.add(further);
  }
  return new Map([...direct].map(([part, used]) => [part, [...used].sort()]));
}
