import { posix } from "node:path";
import { capture } from "../../process/capture.ts";
import { relativePosix } from "../../text/slashes.ts";

const FORMAT =
  '{{.Dir}}|{{.ImportPath}}|{{join .Deps " "}}|{{join .TestImports " "}} {{join .XTestImports " "}}';
const LIST_TIMEOUT_MS = 60_000;

export const packageOf = (file: string): string => asPattern(posix.dirname(file));
const asPattern = (folder: string): string =>
  folder === "" || folder === "." ? "." : `./${folder}`;

/** The packages that hold these files, and those whose code or tests import them. Undefined where Go cannot say. */
export async function affectedPackages(
  cwd: string,
  files: readonly string[],
): Promise<string[] | undefined> {
  const list = ["list", "-e", "-f", FORMAT, "./..."];
  const listed = await capture("go", list, { cwd, timeoutMs: LIST_TIMEOUT_MS }).catch(
    () => undefined,
  );
  if (listed?.exitCode !== 0) return undefined;

  const packages = [...listed.stdout.toString().matchAll(/^(.+)\|(.+)\|(.*)\|(.*)$/gm)].map(
    ([, folder = "", name = "", deps = "", testImports = ""]) => ({
      pattern: asPattern(relativePosix(cwd, folder)),
      name,
      deps: deps.split(" "),
      testImports: testImports.split(" "),
    }),
  );

  const own = files.map(packageOf);
  // Test data, another module or code behind a build tag: no import tells who uses it.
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
