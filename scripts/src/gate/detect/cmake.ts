import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { quoteForShell } from "../../process/quote-for-shell.ts";
import { findRepoRoot, STATE_DIR } from "../../store/layout.ts";
import { relativePosix } from "../../text/slashes.ts";
import type { ProjectFiles, Stack } from "./project-files.ts";

const ENABLES_TESTS = /^\s*(enable_testing\s*\(|include\s*\(\s*CTest\s*\))/im;
/** `option(FOO_BUILD_TESTS "…" OFF)`, but not one for a special kind of test. */
const TEST_OPTION =
  /^\s*option\s*\(\s*(\w*?(?:BUILD_|ENABLE_|WITH_)?(?:UNIT_?)?TEST(?:S|ING)?)\s/gim;
const SPECIAL_TESTS =
  /FUZZ|PERF|BENCH|CUDA|GPU|GTEST|NO_|DISABLE|SKIP|SLOW|NETWORK|INSTALL|SYSTEM/i;

/** Where the gate builds: in its own state, so that neither git nor the user's build sees it. */
function buildFolder({ folder }: ProjectFiles): string {
  const root = findRepoRoot(folder) ?? folder;
  const name = relativePosix(root, folder).replace(/\W+/g, "-") || "root";
  return relativePosix(folder, join(root, STATE_DIR, "gate", "cmake", name));
}

export function detectCmake(files: ProjectFiles): Stack | undefined {
  const manifest = "CMakeLists.txt";
  const text = files.first(manifest) && files.text(manifest);
  if (!text || !/^\s*project\s*\(/im.test(text)) return undefined;

  // Tests that only a subfolder enables are found only from that subfolder of the build.
  const testFolder = [".", "test", "tests"].find((folder) =>
    ENABLES_TESTS.test(files.text(`${folder}/${manifest}`)),
  );
  // Beside another manifest it mostly builds a native module, and only through that stack's tool.
  const isHelper = [
    "package.json",
    "pyproject.toml",
    "setup.py",
    "Cargo.toml",
    "pubspec.yaml",
  ].some((name) => existsSync(join(files.folder, name)));
  if (isHelper && !testFolder) return { name: "cmake", manifest, commands: {} };

  const options = [...text.matchAll(TEST_OPTION)]
    .map(([, name = ""]) => name)
    .filter((name) => !SPECIAL_TESTS.test(name))
    .map((name) => ` -D${name}=ON`);
  const out = buildFolder(files);
  const build = `cmake -S . -B ${quoteForShell(out)}${[...new Set(options)].join("")} && cmake --build ${quoteForShell(out)} --parallel 4`;
  const config = process.platform === "win32" ? " -C Debug" : "";
  const test =
    testFolder &&
    `${build} && ctest --test-dir ${quoteForShell(posix.join(out, testFolder))}${config} --output-on-failure --no-tests=error`;

  // Without ctest, a program that is named as a test and built to the usual place is one.
  const program = /^\s*add_executable\s*\(\s*((?:\w+[_-])?tests?)\s/im.exec(text)?.[1];
  const isPlain =
    program && !/OUTPUT_(DIRECTORY|PATH|NAME)/.test(text) && !files.first("Makefile") && !config;
  const direct = isPlain ? `${build} && ${quoteForShell(posix.join(out, program))}` : undefined;

  return { name: "cmake", manifest, commands: { typecheck: build, test: test ?? direct } };
}
