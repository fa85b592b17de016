import { posix } from "node:path";
import { capture } from "../../process/capture.ts";
import { relativePosix } from "../../text/slashes.ts";

/** One line for each package: folder|import path|dependencies|imports of its tests. */
const LIST_FORMAT =
  '{{.Dir}}|{{.ImportPath}}|{{join .Deps " "}}|{{join .TestImports " "}} {{join .XTestImports " "}}';
const LIST_TIMEOUT_MS = 60_000;

interface GoPackage {
  /** As it is named on the command line, such as `./cart`. */
  pattern: string;
  name: string;
  deps: string[];
  testImports: string[];
}

const asPattern = (folder: string): string =>
  folder === "" || folder === "." ? "." : `./${folder}`;

export const packageOf = (file: string): string => asPattern(posix.dirname(file));

async function listPackages(cwd: string): Promise<GoPackage[] | undefined> {
  const args = ["list", "-e", "-f", LIST_FORMAT, "./..."];
  const listed = await capture("go", args, { cwd, timeoutMs: LIST_TIMEOUT_MS }).catch(
    () => undefined,
  );
  if (listed?.exitCode !== 0) return undefined;

  const rows = listed.stdout.toString().matchAll(/^(.+)\|(.+)\|(.*)\|(.*)$/gm);
  return [...rows].map(([, folder = "", name = "", deps = "", testImports = ""]) => ({
    pattern: asPattern(relativePosix(cwd, folder)),
    name,
    deps: deps.split(" "),
    testImports: testImports.split(" "),
  }));
}

/**
 * The packages that hold these files, and those whose code or tests import them. Undefined if Go
 * cannot tell.
 */
export async function affectedPackages(
  cwd: string,
  files: readonly string[],
): Promise<string[] | undefined> {
  const packages = await listPackages(cwd);
  if (!packages) return undefined;

  const own = files.map(packageOf);
  // A file in no listed package is test data, in another module or behind a build tag. Imports do
  // not show what uses it.
  if (!own.every((folder) => packages.some(({ pattern }) => pattern === folder))) return undefined;

  const changed = new Set(
    packages.filter(({ pattern }) => own.includes(pattern)).map(({ name }) => name),
  );
  const rebuilt = new Set(
    packages
      .filter(({ name, deps }) => [name, ...deps].some((dep) => changed.has(dep)))
      .map(({ name }) => name),
  );

  const importers = packages.filter(({ name, testImports }) =>
    [name, ...testImports].some((dep) => rebuilt.has(dep)),
  );
  return [...new Set([...own, ...importers.map(({ pattern }) => pattern)])];
}
