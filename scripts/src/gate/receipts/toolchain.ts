import { homedir } from "node:os";
import { join } from "node:path";
import { findProgram } from "../../process/find-program.ts";
import { scriptTexts } from "../command/purpose.ts";
import type { Reach } from "../command/reach.ts";
import { stamp } from "./stamps.ts";
import { variablesIn } from "./variables.ts";

const INTERPRETERS = ["node", "python3", "ruby", "java", "rustc"];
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

/**
 * A fingerprint of the tools that a command uses, taken without starting them. It is part of a
 * receipt's key, so a change to the entries or their order invalidates existing receipts.
 */
export function toolchainOf({ calls, texts }: Reach, cwd: string, path: string): string[] {
  const launchers = texts.flatMap((text) => /^\s*([\w./-]+)(\s|$)/.exec(text)?.[1] ?? []);
  const programs = [
    ...calls.map((call) => findProgram(call.program, call.cwd, path)),
    ...[...new Set([...launchers, ...INTERPRETERS])].map((name) => findProgram(name, cwd, path)),
  ];
  const files = [
    ...new Set(programs),
    ...VERSION_MANAGER_FILES.map((name) => join(homedir(), name)),
  ];

  const mentioned = variablesIn([...texts, ...scriptTexts(calls)].join("\n"));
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
