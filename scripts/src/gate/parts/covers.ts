import { join, posix } from "node:path";
import { relativePosix } from "../../text/slashes.ts";
import { purposeOfCall, purposeOfName } from "../command/purpose.ts";
import type { Reach, ToolRun } from "../command/reach.ts";
import { projectFiles } from "../detect/project-files.ts";
import type { StandardKind } from "../gate-plan.ts";
import { liesIn } from "../lies-in.ts";
import type { Part } from "./find-parts.ts";

/** Tools that take in every folder below them: their settings files, and the keys that limit them. */
const WHOLE_TREE: Record<string, [settings: RegExp, limits: RegExp]> = {
  vitest: [
    /^vite(st)?\.(config|workspace)\./,
    /\b(include|exclude|projects|workspace|root|dir)\b|\[\s*["']/,
  ],
  jest: [
    /^(jest\.config\.|package\.json)/,
    /\b(roots|rootDir|projects|test(Match|Regex|PathIgnorePatterns))\b/,
  ],
  node: [/^$/, /^$/],
  bun: [/^bunfig\.toml$/, /\broot\b/],
  tsc: [/^tsconfig\.json$/, /"(include|files)"/],
  eslint: [/^$/, /^$/],
  oxlint: [/^$/, /^$/],
  biome: [/^$/, /^$/],
  xo: [/^$/, /^$/],
  ruff: [/^$/, /^$/],
  flake8: [/^$/, /^$/],
  mypy: [/^(pyproject\.toml|\.?mypy\.ini|setup\.cfg)$/, /^(files|packages) *=/m],
  pytest: [/^(pyproject\.toml|pytest\.ini|tox\.ini|setup\.cfg)$/, /^(testpaths|norecursedirs) *=/m],
};
/** A line or list in a tool's settings that takes paths out. */
const EXCLUSION = /(exclude|ignore\w*|norecursedirs)["']?\s*[:=(]\s*(\[[^\]]*\]|.*)/gi;

/** Whether a text names a folder, itself or through a glob or a folder above it. */
function namesFolder(text: string, path: string): boolean {
  const mentioned = text.match(/[\w@*.-]+(\/[\w@*.{},-]*)*/g) ?? [];
  const segments = path.split("/");
  return mentioned.some((word) => {
    const written = posix
      .normalize(word.replace(/^rootDir\//, ""))
      .split("/")
      .filter(Boolean);
    return segments.every(
      (segment, at) =>
        at >= written.length || written[at] === segment || (at > 0 && written[at]?.includes("*")),
    );
  });
}

/** Whether a tool that runs further out also takes in a part. In doubt it does not. */
function takesIn(call: ToolRun, folder: string): boolean {
  const path = relativePosix(call.cwd, folder);
  const files = projectFiles(call.cwd);
  const paths = call.args.filter((arg) => /[/*]/.test(arg) || files.names.includes(arg));
  const named = paths.filter((arg) => !arg.startsWith("-") && !/^[^*]*\.\w+$/.test(arg));
  if (named.length > 0)
    return named.some((arg) => /^(\.\/)?\*\*/.test(arg) || namesFolder(arg, path));

  const known = WHOLE_TREE[call.tool.replace(/^(vue-tsc|tsgo)$/, "tsc")];
  if (!known || paths.length > 0) return false;

  const [settings, limits] = known;
  const text = files.text(...files.names.filter((name) => settings.test(name)));
  if (namesFolder(text.match(EXCLUSION)?.join("\n") ?? "", path)) return false;
  // In package.json, the list of workspaces names the members and says nothing of the tool.
  const own = text.replace(/"workspaces"\s*:\s*[[{][^\]]*\]/, "");
  return own === "" || !limits.test(own) || namesFolder(own, path);
}

/** Whether a test runner that is started further out finds the tests in a folder. */
export const runsTestsIn = ({ calls }: Reach, folder: string): boolean =>
  calls.some(
    (call) => purposeOfCall(call) === "test" && liesIn(folder, call.cwd) && takesIn(call, folder),
  );

/** Whether a command further out already does for a part what the part's own command would. */
export function covers(
  outer: Reach,
  own: Reach,
  { root, part, kind }: { root: string; part: Part; kind: StandardKind },
): boolean {
  const folder = join(root, part.path);
  const ownScript = own.scripts[0]?.name;
  const runsScript = outer.scripts.some(
    ({ folder: where, name }) =>
      where === folder && (name === ownScript || purposeOfName(name) === kind),
  );
  // A member that has no test script leaves its tests to the workspace's runner.
  const isLeft =
    kind === "test" &&
    part.isMember &&
    !ownScript &&
    own.calls[0]?.tool !== "go" &&
    runsTestsIn(outer, folder);
  if (runsScript || isLeft) return true;

  const tools = own.calls.filter((call) => purposeOfCall(call) === kind).map(({ tool }) => tool);
  const sameTool = outer.calls.filter(
    (call) => tools.includes(call.tool) && purposeOfCall(call) === kind,
  );
  if (sameTool.some(({ cwd }) => cwd === folder)) return true;

  // A package outside any workspace has its own dependencies and settings, and so its own run. So
  // does one whose script has a step that the outer tool is not.
  const mayShare = part.isMember || own.scripts.length === 0;
  const isOneTool = own.calls.every(({ tool }) => tool === tools[0]);
  return (
    mayShare &&
    isOneTool &&
    sameTool.some((call) => liesIn(folder, call.cwd) && takesIn(call, folder))
  );
}
