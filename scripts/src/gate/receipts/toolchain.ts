import { existsSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { findProgram } from "../../process/find-program.ts";
import { listIfPresent } from "../../store/files.ts";
import { scriptCalledBy } from "../command/package-script.ts";
import { type ShellStep, stepsOf } from "../command/steps.ts";

const INTERPRETERS = ["node", "python3", "ruby", "java", "rustc"];
/** Ignored by git, and touched by every install. */
const INSTALL_MARKS = [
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
/** A version manager's shim stays the same when the version behind it changes. */
const VERSION_CHOICES = [
  ".rustup/settings.toml",
  ".rustup/update-hashes",
  ".pyenv/version",
  ".rbenv/version",
  ".tool-versions",
  ".config/mise/config.toml",
];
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

/** All that tells one installation of a command's tools from another, found without starting them. */
export function toolchainOf(command: string, root: string, cwd: string, path: string): string[] {
  const steps = stepsOf(command, cwd).flatMap(withScriptSteps);
  const folders = [...new Set([root, cwd, ...steps.map((step) => step.cwd)])];
  const venvs = [
    process.env.VIRTUAL_ENV ?? [],
    folders.map((folder) => join(folder, ".venv")),
  ].flat();
  const files = [
    ...steps.map((step) => findProgram(step.program.value, step.cwd, path)),
    ...INTERPRETERS.map((name) => findProgram(name, cwd, path)),
    ...folders.flatMap((folder) => INSTALL_MARKS.map((mark) => join(folder, mark))),
    ...venvs.filter(existsSync).flatMap(sitePackages),
    ...VERSION_CHOICES.map((choice) => join(homedir(), choice)),
  ];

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
