import { quoteForShell } from "../../process/quote-for-shell.ts";
import { STANDARD_KINDS } from "../gate-plan.ts";
import { MAKEFILES, makeRules } from "./makefile.ts";
import type { ProjectFiles, Stack } from "./project-files.ts";
import { foldersMatching } from "./workspace.ts";

/** A project's own wrapper script pins the tool's version, so it is preferred. */
function wrapperOrTool(files: ProjectFiles, wrapper: string, tool: string): string {
  if (process.platform === "win32") return files.first(`${wrapper}.cmd`, `${wrapper}.bat`) ?? tool;
  return files.first(wrapper) ? `./${wrapper}` : tool;
}

/** Every target, except benchmarks that only a nightly compiler takes, where that is not in use. */
function cargoTargets(files: ProjectFiles, isWorkspace: boolean): string {
  const crates = [".", ...(isWorkspace ? foldersMatching(files, ["*", "*/*"], "Cargo.toml") : [])];
  const benches = crates.flatMap((crate) =>
    files
      .list(`${crate}/benches`)
      .flatMap((name) => [`${crate}/benches/${name}`, `${crate}/benches/${name}/main.rs`]),
  );
  const needsNightly = /^\s*(#!\[feature\(|extern crate test\b)/m.test(files.text(...benches));
  if (!needsNightly || files.text("rust-toolchain", "rust-toolchain.toml").includes("nightly")) {
    return "--all-targets";
  }

  const hasLibrary = crates.some((crate) => files.list(`${crate}/src`).includes("lib.rs"));
  return `${hasLibrary ? "--lib " : ""}--bins --tests --examples`;
}

export function detectCargo(files: ProjectFiles): Stack | undefined {
  if (!files.first("Cargo.toml")) return undefined;

  const scope = /^\[workspace\]/m.test(files.text("Cargo.toml")) ? " --workspace" : "";
  const targets = cargoTargets(files, scope !== "");
  const commands = {
    typecheck: `cargo check${scope} ${targets}`,
    // Cargo otherwise stops at the first failing suite, and the baseline would miss the others.
    test: `cargo test${scope} --no-fail-fast`,
    lint: `cargo clippy${scope} ${targets}`,
  };

  return { name: "cargo", manifest: "Cargo.toml", commands };
}

export function detectGo(files: ProjectFiles): Stack | undefined {
  if (!files.first("go.mod")) return undefined;

  const hasGolangci = files.names.some((name) => name.startsWith(".golangci."));
  const commands = {
    // Without -o, a module with one main package would leave its binary in the tree.
    typecheck: `go build -o ${process.platform === "win32" ? "NUL" : "/dev/null"} ./...`,
    test: "go test ./...",
    lint: hasGolangci ? "golangci-lint run" : "go vet ./...",
  };

  return { name: "go", manifest: "go.mod", commands };
}

export function detectMaven(files: ProjectFiles): Stack | undefined {
  if (!files.first("pom.xml")) return undefined;

  const maven = `${wrapperOrTool(files, "mvnw", "mvn")} -B`;
  const linter = /maven-(checkstyle|pmd)-plugin|(spotless)-maven-plugin/.exec(
    files.text("pom.xml"),
  );
  const lint = linter ? `${maven} ${linter[1] ?? linter[2]}:check` : undefined;
  const commands = { typecheck: `${maven} test-compile`, test: `${maven} test`, lint };

  return { name: "maven", manifest: "pom.xml", commands };
}

const GRADLE_LINTERS: [plugin: RegExp, task: string][] = [
  [/spotless/, "spotlessCheck"],
  [/ktlint/, "ktlintCheck"],
  [/detekt/, "detekt"],
  [/checkstyle/, "checkstyleMain"],
];

export function detectGradle(files: ProjectFiles): Stack | undefined {
  const manifest = files.first(
    "build.gradle.kts",
    "build.gradle",
    "settings.gradle.kts",
    "settings.gradle",
  );
  if (!manifest) return undefined;

  const gradle = wrapperOrTool(files, "gradlew", "gradle");
  const build = files.text(manifest);
  const isAndroid = /com\.android|plugins\.android/.test(build);
  const lintTask =
    GRADLE_LINTERS.find(([plugin]) => plugin.test(build))?.[1] ?? (isAndroid ? "lint" : undefined);
  const commands = {
    typecheck: `${gradle} ${isAndroid ? "compileDebugSources" : "testClasses"}`,
    // Gradle otherwise stops at the first project whose tests fail.
    test: `${gradle} test --continue`,
    lint: lintTask && `${gradle} ${lintTask}`,
  };

  return { name: "gradle", manifest, commands };
}

export function detectDotnet({ names }: ProjectFiles): Stack | undefined {
  const candidates = [/\.slnx?$/, /\.(cs|fs|vb)proj$/].flatMap((kind) =>
    names.filter((name) => kind.test(name)),
  );
  const [manifest] = candidates;
  if (!manifest) return undefined;

  // With several solution or project files in one folder, dotnet must be told which to use.
  const target = candidates.length > 1 ? ` ${quoteForShell(manifest)}` : "";
  const commands = { typecheck: `dotnet build${target}`, test: `dotnet test${target}` };
  return { name: "dotnet", manifest, commands };
}

export function detectRuby(files: ProjectFiles): Stack | undefined {
  if (!files.first("Gemfile")) return undefined;

  const gems = files
    .text("Gemfile", ...files.names.filter((name) => name.endsWith(".gemspec")))
    .replace(/#.*/g, "");
  const bundleExecIf = (isUsed: unknown, command: string): string | undefined =>
    isUsed ? `bundle exec ${command}` : undefined;
  const minitest = /["']rails["']/.test(gems) ? "rails test" : "rake test";
  const commands = {
    typecheck:
      bundleExecIf(files.first("sorbet"), "srb tc") ??
      bundleExecIf(files.first("Steepfile"), "steep check"),
    test:
      bundleExecIf(/\brspec\b/.test(gems) || files.first(".rspec", "spec"), "rspec") ??
      bundleExecIf(files.first("test") && files.first("Rakefile"), minitest),
    lint:
      bundleExecIf(/["']standard["']/.test(gems), "standardrb") ??
      bundleExecIf(/\brubocop\b/.test(gems) || files.first(".rubocop.yml"), "rubocop"),
  };

  return { name: "ruby", manifest: "Gemfile", commands };
}

export function detectDart(files: ProjectFiles): Stack | undefined {
  if (!files.first("pubspec.yaml")) return undefined;

  const name = /^\s*flutter:|\bsdk: *flutter\b/m.test(files.text("pubspec.yaml"))
    ? "flutter"
    : "dart";

  // The analyzer checks types and lints in one run.
  return {
    name,
    manifest: "pubspec.yaml",
    commands: { typecheck: `${name} analyze`, test: `${name} test` },
  };
}

export function detectMake(files: ProjectFiles): Stack | undefined {
  const manifest = files.first(...MAKEFILES);
  if (!manifest) return undefined;

  const rules = makeRules(files);
  const make = (...names: string[]): string | undefined => {
    const target = names.find((name) => rules.has(name));
    return target && `make ${target}`;
  };

  const commands = {
    typecheck: make("typecheck", "type-check"),
    test: make("test", "check"),
    lint: make("lint"),
  };

  return {
    name: "make",
    manifest,
    commands,
    declared: STANDARD_KINDS.filter((kind) => commands[kind]),
  };
}
