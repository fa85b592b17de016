import { existsSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { findProgram } from "../../process/find-program.ts";
import { listIfPresent } from "../../store/files.ts";
import { scriptCalledBy } from "../command/package-script.ts";
import { type ShellStep, stepsOf } from "../command/steps.ts";

const INTERPRETERS = ["node", "python3", "ruby", "java", "rustc"];
/**
 * Files that git ignores but that affect a check: those that every install touches, and .env files.
 */
const INSTALL_FILES = [
  "node_modules/.package-lock.json",
  "node_modules/.modules.yaml",
  "node_modules/.yarn-state.yml",
  "node_modules/.yarn-integrity",
  "node_modules/.bin",
  ".pnp.cjs",
  ".dart_tool/package_config.json",
  ".env",
  ".env.local",
  ".env.test",
];
/**
 * Where version managers record the selected version, relative to the home folder. Their shims on
 * the PATH stay the same when that version changes.
 */
const VERSION_MANAGER_FILES = [
  ".rustup/settings.toml",
  ".rustup/update-hashes",
  ".pyenv/version",
  ".rbenv/version",
  ".tool-versions",
  ".config/mise/config.toml",
];
/** Environment variables that change how compilers and test runners behave. */
const TOOL_VARIABLE =
  /^(PATH|TZ|LANG|LC_ALL|CC|CXX|NODE_(ENV|OPTIONS|PATH)|VIRTUAL_ENV|CONDA_PREFIX|(PYTHON|PYTEST_|RUST|CARGO_|JAVA_|MAVEN_|GRADLE_|DOTNET_|RUBY|BUNDLE_|RAILS_|ASDF_|CGO_)\w*|GO(FLAGS|OS|ARCH|ROOT|TOOLCHAIN)|(PY|RB|NOD)ENV_VERSION)$/;

function stamp(file: string | undefined): string {
  if (file === undefined || !existsSync(file)) return "";
  const stat = statSync(file, { throwIfNoEntry: false });
  return `${file} ${stat?.ino} ${stat?.size} ${stat?.mtimeMs}`;
}

function sitePackages(venv: string): string[] {
  const versions = listIfPresent(join(venv, "lib")).map((version) => join("lib", version));
  return ["Lib", ...versions].map((folder) => join(venv, folder, "site-packages"));
}

function withScriptSteps(step: ShellStep): ShellStep[] {
  const script = scriptCalledBy(step);
  return [step, ...(script ? stepsOf(script.body, step.cwd) : [])];
}

/**
 * A fingerprint of the tools that a command uses, taken without starting them. It is part of a
 * receipt's key, so a change to the entries or their order invalidates existing receipts.
 */
export function toolchainOf(command: string, root: string, cwd: string, path: string): string[] {
  const steps = stepsOf(command, cwd).flatMap(withScriptSteps);
  const folders = [...new Set([root, cwd, ...steps.map((step) => step.cwd)])];
  const venvs = folders.map((folder) => join(folder, ".venv"));
  if (process.env.VIRTUAL_ENV) venvs.unshift(process.env.VIRTUAL_ENV);

  const files = [
    ...steps.map((step) => findProgram(step.program.value, step.cwd, path)),
    ...INTERPRETERS.map((name) => findProgram(name, cwd, path)),
    ...folders.flatMap((folder) => INSTALL_FILES.map((name) => join(folder, name))),
    ...venvs.filter(existsSync).flatMap(sitePackages),
    ...VERSION_MANAGER_FILES.map((name) => join(homedir(), name)),
  ];

  // $NAME, ${NAME} and %NAME%
  const mentioned = [...command.matchAll(/[$%]\{?(\w+)/g)].map(([, name]) => name);
  const variables = Object.entries(process.env)
    .filter(([name]) => TOOL_VARIABLE.test(name.toUpperCase()) || mentioned.includes(name))
    .map(([name, value]) => `${name}=${value}`);

  return [
    process.version,
    process.platform,
    process.arch,
    ...files.map(stamp),
    ...variables.sort(),
  ];
}
