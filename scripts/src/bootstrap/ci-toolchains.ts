import { join, posix } from "node:path";
import { usesModernYarn } from "../gate/detect/modern-yarn.ts";
import { packageManager } from "../gate/detect/node.ts";
import { type ProjectFiles, projectFiles } from "../gate/detect/project-files.ts";
import { liesIn } from "../gate/lies-in.ts";
import { quotePosix } from "../process/quote.ts";
import type { BootstrapProject } from "./types.ts";

/**
 * What a stack needs before its checks can run in CI. Node is always there, for the gate itself.
 */
export interface Toolchain {
  name: string;
  /** A GitHub Actions step, where the runner's own tools will not do. */
  action?: object;
  /** Debian packages for GitLab's Node image; undefined where Debian has none. */
  packages: string[] | undefined;
  install: string[];
  /** Steps that the user has to add to the job. */
  next?: string[];
}

function nodeInstall(files: ProjectFiles): string[] {
  const manager = packageManager(files);
  if (manager === "npm") {
    return [files.first("package-lock.json", "npm-shrinkwrap.json") ? "npm ci" : "npm install"];
  }
  if (manager === "bun") return ["npm install --global bun", "bun install"];

  // Unless the project names a version, Corepack starts Yarn 1, which would ignore this lockfile.
  const isPinned = /"packageManager"|^yarnPath:/m.test(files.text("package.json", ".yarnrc.yml"));
  const choice = usesModernYarn(files) && !isPinned ? ["corepack install --global yarn@4"] : [];
  return ["corepack enable", ...choice, `${manager} install`];
}

function pythonInstall(files: ProjectFiles, commands: string[]): string[] {
  const programs = commands.map(
    (command) => command.replace(/^python3? -m /, "").split(" ")[0] ?? "",
  );
  const runner = programs.find((program) => ["uv", "poetry", "pipenv"].includes(program));
  if (runner) {
    return [
      `pip install ${runner}`,
      { uv: "uv sync", poetry: "poetry install" }[runner] ?? "pipenv install --dev",
    ];
  }

  const lists = files.names
    .filter((name) => /^[\w.-]*requirements[\w.-]*\.txt$/.test(name))
    .map((name) => `-r ${name}`);
  const isPackage =
    files.first("setup.py") || /^\[(?:project|build-system)\]/m.test(files.text("pyproject.toml"));
  const tools = ["pytest", "mypy", "pyright", "ruff", "flake8"].filter((tool) =>
    programs.includes(tool),
  );
  const wanted = [...lists, ...(isPackage ? ["-e ."] : []), ...tools];

  return wanted.length > 0 ? [`pip install ${wanted.join(" ")}`] : [];
}

const JAVA = {
  uses: "actions/setup-java@v4",
  with: { distribution: "temurin", "java-version": 21 },
};

function toolchainOf(
  name: string,
  files: ProjectFiles,
  commands: string[],
  path: string,
): Omit<Toolchain, "name"> {
  switch (name) {
    case "node":
      return { packages: [], install: nodeInstall(files) };

    case "python": {
      const action = { uses: "actions/setup-python@v5", with: { "python-version": "3.x" } };
      return {
        action,
        packages: ["python3-venv", "python3-dev"],
        install: pythonInstall(files, commands),
      };
    }

    case "cargo":
      return { packages: ["cargo", "rust-clippy"], install: [] };

    case "go":
      return {
        action: {
          uses: "actions/setup-go@v5",
          with: { "go-version-file": posix.join(path, "go.mod") },
        },
        packages: ["golang"],
        install: [],
        // A golangci-lint config works with one major version only, so the user has to pick it.
        next: commands.some((command) => command.startsWith("golangci-lint"))
          ? ["Add a step to the CI job that installs your version of golangci-lint."]
          : [],
      };

    case "maven":
    case "gradle":
      return { action: JAVA, packages: ["default-jdk", name], install: [] };

    case "ruby": {
      const action = {
        uses: "ruby/setup-ruby@v1",
        with: { "ruby-version": files.first(".ruby-version") ?? "ruby" },
      };
      return { action, packages: ["ruby-full", "bundler"], install: ["bundle install"] };
    }

    case "dart":
      return {
        action: { uses: "dart-lang/setup-dart@v1" },
        packages: undefined,
        install: ["dart pub get"],
      };

    case "flutter":
      return {
        action: { uses: "subosito/flutter-action@v2" },
        packages: undefined,
        install: ["flutter pub get"],
      };

    case "cmake":
      return { packages: ["cmake"], install: [] };

    case "dotnet":
      return { packages: undefined, install: [] };

    default:
      return { packages: [], install: [] };
  }
}

/** What each part needs, with its install run in its folder. A workspace installs its members. */
export function toolchains({ root, parts, checks }: BootstrapProject): Toolchain[] {
  const needs: Toolchain[] = [];
  for (const { path, stacks, isMember } of parts) {
    const commands = checks.flatMap(({ command, cwd }) =>
      command && liesIn(cwd, path) ? command : [],
    );
    const inPart = (command: string): string =>
      path === "." ? command : `(cd ${quotePosix(path)} && ${command})`;

    for (const { name } of stacks.filter((stack) => !isMember || stack.name !== "node")) {
      const need = toolchainOf(name, projectFiles(join(root, path)), commands, path);
      const install = need.install.map(inPart);
      const known = needs.find((other) => other.name === name);
      if (known) known.install.push(...install);
      else needs.push({ name, ...need, install });
    }
  }
  return needs;
}
