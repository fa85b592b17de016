import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { delimiter, join, sep } from "node:path";

/**
 * Python runs this at its start, after the `.pth` files of editable installs. Those name the
 * original's folders, either as entries of `sys.path` or in an import hook of their own. Doing it
 * here works wherever the environment is kept.
 */
const SITE_CUSTOMIZE = `
import os, sys

def _redirect():
    from importlib import machinery, util
    root, copy = os.environ["WAVEGATE_COPY_OF"], os.environ["WAVEGATE_COPY"]

    def moved(path):
        real = os.path.realpath(path)
        installed = "site-packages" in real or real.startswith(os.path.realpath(sys.base_prefix) + os.sep)
        if not os.path.isabs(path) or installed or not (real + os.sep).startswith(root + os.sep):
            return path
        return copy + real[len(root):]

    class Finder:
        def __init__(self, inner):
            self.inner = inner

        def __getattr__(self, name):
            return getattr(self.inner, name)

        def find_spec(self, name, path=None, target=None):
            spec = self.inner.find_spec(name, path, target)
            if not spec or not spec.origin or moved(spec.origin) == spec.origin:
                return spec
            origin = moved(spec.origin)
            return util.spec_from_file_location(name, origin) if os.path.exists(origin) else None

    here = os.path.dirname(os.path.abspath(__file__))
    sys.path[:] = [moved(path) for path in sys.path if path != here]
    for at, finder in enumerate(sys.meta_path):
        if "editable" in getattr(finder, "__module__", ""):
            sys.meta_path[at] = Finder(finder)

    hidden = machinery.PathFinder.find_spec("sitecustomize")
    if hidden:
        hidden.loader.exec_module(util.module_from_spec(hidden))

if "WAVEGATE_COPY" in os.environ and sys.version_info[0] > 2:
    _redirect()
`;

/** Variables that lead a tool to the project's files. */
const NAMES_FOLDERS = /PATH$|^(?:PWD|INIT_CWD|GOWORK|BUNDLE_GEMFILE|RUBYLIB|CLAUDE_PROJECT_DIR)$/i;

/** These would install into the linked dependencies, and leave them pointing at the copy. */
const NO_INSTALLS = {
  UV_NO_SYNC: "1",
  npm_config_verify_deps_before_run: "false",
  pnpm_config_verify_deps_before_run: "false",
};

/** What a command's environment needs so that it finds the copy's code. `beside` is for our files. */
export function envForCopy(root: string, copy: string, beside: string): NodeJS.ProcessEnv {
  const moved = (path: string): string => {
    const inCopy = copy + path.slice(root.length);
    return `${path}${sep}`.startsWith(`${root}${sep}`) && existsSync(inCopy) ? inCopy : path;
  };
  const env = Object.fromEntries(
    Object.entries(process.env)
      .filter(([name]) => NAMES_FOLDERS.test(name))
      .map(([name, value = ""]) => [name, value.split(delimiter).map(moved).join(delimiter)]),
  );

  const python = join(beside, ".python");
  mkdirSync(python);
  writeFileSync(join(python, "sitecustomize.py"), SITE_CUSTOMIZE);

  return {
    ...env,
    ...NO_INSTALLS,
    PYTHONPATH: [python, env.PYTHONPATH].filter(Boolean).join(delimiter),
    WAVEGATE_COPY: copy,
    WAVEGATE_COPY_OF: root,
    // In a shared build folder, the original would later take the copy's programs for its own.
    CARGO_TARGET_DIR: join(copy, "target"),
  };
}
