import { join, posix } from "node:path";
import { WavegateError } from "../errors/wavegate-error.ts";
import { type CommandTree, checkCliCalls } from "./plugin/check-cli-calls.ts";
import { checkComponents } from "./plugin/check-components.ts";
import { checkHooks } from "./plugin/check-hooks.ts";
import {
  checkEntry,
  checkManifest,
  checkMarketplace,
  localEntries,
} from "./plugin/check-manifests.ts";
import { checkReferences } from "./plugin/check-references.ts";
import { checkServers } from "./plugin/check-servers.ts";
import { listMarkdown, readJson, requireFolder, statOf } from "./plugin/files.ts";
import { detectLayout, MARKETPLACE_FILE, PLUGIN_LAYOUT } from "./plugin/layout.ts";
import { error, type PluginProblem, warning } from "./plugin/problem.ts";
import { leavesPlugin, type Plugin, readPages, readPlugin } from "./plugin/read-plugin.ts";
import { measureBudgets, type SizeBudget } from "./tokens/budgets.ts";
import { type FileCost, measureComponents } from "./tokens/measure.ts";

const MANUALS = ["README.md", "docs", "templates"];

export interface Validation {
  ok: boolean;
  errors: number;
  warnings: number;
  problems: PluginProblem[];
  files: FileCost[];
  budgets: SizeBudget[];
}

type Findings = Pick<Validation, "problems" | "files" | "budgets">;

function budgetProblem({ name, file, used, limit, unit, binding }: SizeBudget): PluginProblem {
  const report = binding ? error : warning;
  return report("budget", { file }, `${name}: ${used} ${unit}, over the budget of ${limit}.`);
}

function checkPlugin(plugin: Plugin, cli: CommandTree): Findings {
  const { root, layout, components } = plugin;
  // Claude Code does not load the manuals, so they are checked only for the CLI calls that they
  // show.
  const manuals =
    layout.kind === "plugin" ? MANUALS.flatMap((path) => listMarkdown(root, path)) : [];
  const pages = [
    ...components.flatMap((component) => [component, ...component.references]),
    ...readPages(root, manuals, []),
  ];
  const budgets = measureBudgets(plugin);
  const problems = [
    ...plugin.problems,
    ...[checkManifest, checkComponents, checkHooks, checkServers, checkReferences].flatMap(
      (check) => check(plugin),
    ),
    ...pages.flatMap((page) => checkCliCalls(page, cli)),
    ...budgets.filter(({ used, limit }) => used > limit).map(budgetProblem),
  ];

  return { problems, files: measureComponents(plugin), budgets };
}

function prefixPaths(folder: string, { problems, files, budgets }: Findings): Findings {
  const move = <Item extends { file?: string }>(item: Item): Item => ({
    ...item,
    file: posix.join(folder, item.file ?? ""),
  });
  return { problems: problems.map(move), files: files.map(move), budgets: budgets.map(move) };
}

/**
 * Checks a plugin, a marketplace with the plugins in its folder, or a project's `.claude` folder.
 */
export function validatePlugin(
  folder: string,
  cli: CommandTree,
  { strict = false } = {},
): Validation {
  const root = requireFolder(folder);
  const layout = detectLayout(root);
  if (!layout) {
    throw new WavegateError(
      "not-a-plugin",
      `${root} holds no plugin manifest, no components and no .claude folder.`,
      {
        hint: "Name a plugin's top folder, or start one component with: wavegate new skill <name>",
      },
    );
  }

  const top = readPlugin(root, layout);
  const marketplaceProblems: PluginProblem[] = [];
  const results = [checkPlugin(top, cli)];
  const marketplace = readJson(root, MARKETPLACE_FILE, marketplaceProblems);
  if (marketplace) marketplaceProblems.push(...checkMarketplace(root, marketplace));

  for (const { entry, path } of marketplace ? localEntries(marketplace) : []) {
    if (leavesPlugin(path) || !statOf(root, path)?.isDirectory()) continue;
    const plugin =
      posix.join(path, ".") === "." ? top : readPlugin(join(root, path), PLUGIN_LAYOUT);
    marketplaceProblems.push(...checkEntry(entry, plugin));
    if (plugin !== top) results.push(prefixPaths(path, checkPlugin(plugin, cli)));
  }

  const problems = [...marketplaceProblems, ...results.flatMap((result) => result.problems)].sort(
    (a, b) => (a.file ?? "").localeCompare(b.file ?? "") || (a.line ?? 0) - (b.line ?? 0),
  );
  const errors = problems.filter(({ severity }) => severity === "error").length;

  return {
    ok: (strict ? problems.length : errors) === 0,
    errors,
    warnings: problems.length - errors,
    problems,
    files: results.flatMap((result) => result.files),
    budgets: results.flatMap((result) => result.budgets),
  };
}
