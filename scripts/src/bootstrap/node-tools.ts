import { readFileSync } from "node:fs";
import { join } from "node:path";
import { applyEdits, modify } from "jsonc-parser";
import { usesModernYarn } from "../gate/detect/modern-yarn.ts";
import { detectNode, packageManager } from "../gate/detect/node.ts";
import { projectFiles } from "../gate/detect/project-files.ts";
import { compilerCalls } from "../gate/detect/tsconfig.ts";
import type { StandardKind } from "../gate/gate-plan.ts";
import type { Part } from "../gate/parts/find-parts.ts";
import { isObject, parseObject } from "../store/json-values.ts";
import { decodeText, encodeText } from "../text/decode.ts";
import { asJson, indentIn } from "./style.ts";
import type { BootstrapProject, FilePlan, ToolSetUp } from "./types.ts";

const BIOME = {
  vcs: { enabled: true, clientKind: "git", useIgnoreFile: true },
  // Only its linter is set up: how the code is laid out stays the project's business.
  formatter: { enabled: false },
};

/** Each runs the `test` script of the members that have one. Yarn 1 has no such command. */
const TEST_ALL: Record<string, string> = {
  npm: "npm test --workspaces --if-present",
  pnpm: "pnpm -r test",
  bun: "bun run --filter '*' test",
};

/** Sets one value and leaves the rest of the text as it is. */
function withValue(json: string, path: string[], value: string): string {
  const indent = indentIn(json) ?? "  ";
  const formattingOptions = {
    insertSpaces: !indent.startsWith("\t"),
    tabSize: indent.length,
    eol: "\n",
  };
  return applyEdits(json, modify(json, path, value, { formattingOptions }));
}

/** Adds the scripts and tools that a Node project lacks. It installs nothing. */
export function nodeTools(
  { root, style, parts }: BootstrapProject,
  missing: StandardKind[],
): ToolSetUp {
  const path = "package.json";
  const files = projectFiles(root);
  const before = decodeText(readFileSync(join(root, path)));
  const manifest = parseObject(before.text);
  const tables = [manifest?.scripts, manifest?.dependencies, manifest?.devDependencies];
  if (!manifest || tables.some((table) => table !== undefined && !isObject(table))) {
    return {
      files: [{ kind: "leave", path, reason: "It is not a valid manifest." }],
      commands: {},
    };
  }

  let text = before.text;
  const plans: FilePlan[] = [];
  const next = new Set<string>();

  const addScript = (
    name: string,
    command: string,
    [tool, version]: [string, string] | [] = [],
  ): void => {
    text = withValue(text, ["scripts", name], command);
    if (!tool || !version || tables.slice(1).some((table) => isObject(table) && tool in table)) {
      return;
    }
    text = withValue(text, ["devDependencies", tool], version);
    next.add(`Install the new tools: ${packageManager(files)} install`);
  };

  const isTypeScript = files.first("tsconfig.json") !== undefined;
  if (missing.includes("typecheck") && isTypeScript) {
    addScript("typecheck", compilerCalls(files).join(" && "), ["typescript", "^5.9.0"]);
  }

  // A runner at a workspace's root would find none of its members' tests, and pass.
  const members = parts.filter(({ isMember }) => isMember);
  const isTested = ({ stacks }: Part): boolean =>
    stacks.some(({ name, declared }) => name === "node" && declared?.includes("test"));
  const testAll = usesModernYarn(files)
    ? "yarn workspaces foreach --all run test"
    : TEST_ALL[packageManager(files)];
  if (members.some(isTested) && testAll && !detectNode(files)?.commands.test) {
    addScript("test", testAll);
  } else if (missing.includes("test") && members.length === 0) {
    if (isTypeScript) addScript("test", "vitest run --passWithNoTests", ["vitest", "^4.0.0"]);
    else addScript("test", "node --test");
    next.add("Write a first test: until there is one, the test check proves nothing.");
  }

  if (missing.includes("lint")) {
    const hasEslint = files.names.some((name) => /^(?:eslint\.config\.|\.eslintrc)/.test(name));
    if (hasEslint) addScript("lint", "eslint .", ["eslint", "^9.0.0"]);
    else addScript("lint", "biome lint .", ["@biomejs/biome", "^2.0.0"]);

    // Many projects commit Yarn's own files.
    const biome = usesModernYarn(files)
      ? { ...BIOME, files: { includes: ["**", "!.pnp.*", "!.yarn"] } }
      : BIOME;

    if (!hasEslint) {
      plans.push({
        kind: "new",
        path: files.first("biome.jsonc") ?? "biome.json",
        text: asJson(biome, style),
      });
    }
  }

  if (text !== before.text) {
    plans.push({ kind: "edit", path, bytes: encodeText({ ...before, text }), next: [...next] });
  }

  const after = detectNode({
    ...files,
    text: (...names) => (names[0] === path ? text : files.text(...names)),
  });
  return { files: plans, commands: after?.commands ?? {} };
}
