import { createHash } from "node:crypto";
import { existsSync, realpathSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { projectFiles } from "../detect/project-files.ts";

/** Poetry keeps a project's environment in its cache, under a hash of the project's path. */
function poetryEnvironments(folder: string): string[] {
  const { POETRY_VIRTUALENVS_PATH, POETRY_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  const usual: Partial<Record<NodeJS.Platform, string>> = {
    darwin: join(homedir(), "Library", "Caches", "pypoetry"),
    win32: join(LOCALAPPDATA ?? "", "pypoetry", "Cache"),
  };
  const cache =
    POETRY_CACHE_DIR ??
    usual[process.platform] ??
    join(XDG_CACHE_HOME ?? join(homedir(), ".cache"), "pypoetry");
  const store = POETRY_VIRTUALENVS_PATH ?? join(cache, "virtualenvs");

  const real = realpathSync.native(folder);
  const path = process.platform === "win32" ? real.toLowerCase() : real;
  const hash = createHash("sha256").update(path).digest("base64url").slice(0, 8);
  return projectFiles(folder)
    .list(store)
    .filter((name) => name.includes(`-${hash}-py`))
    .map((name) => join(store, name));
}

/** The virtual environments that exist for the project in a folder. */
export function pythonEnvironments(folder: string): string[] {
  const own = [".venv", "venv"].map((name) => join(folder, name)).filter(existsSync);
  return existsSync(join(folder, "pyproject.toml")) ? [...own, ...poetryEnvironments(folder)] : own;
}
