import { requireFolder } from "../plugin/files.ts";
import { detectLayout, PROJECT_LAYOUT } from "../plugin/layout.ts";
import { readPlugin } from "../plugin/read-plugin.ts";
import { measureBudgets, type SizeBudget } from "./budgets.ts";
import { measureInstructions } from "./instruction-files.ts";
import { type FileCost, measureComponents, totalCost } from "./measure.ts";

export interface TokenAudit {
  /** The costliest first: by what is always loaded, then by size. */
  files: FileCost[];
  total: Pick<FileCost, "bytes" | "tokens" | "alwaysLoaded">;
  budgets: SizeBudget[];
}

/** What a folder puts into the model's context: as a project, and as a plugin where it is one. */
export async function auditTokens(folder: string): Promise<TokenAudit> {
  const root = requireFolder(folder);
  const layouts = new Set([detectLayout(root) ?? PROJECT_LAYOUT, PROJECT_LAYOUT]);
  const plugins = [...layouts]
    .map((layout) => readPlugin(root, layout))
    .filter(({ components }) => components.length > 0);
  const files = [...(await measureInstructions(root)), ...plugins.flatMap(measureComponents)];

  return {
    files: files.sort((a, b) => b.alwaysLoaded - a.alwaysLoaded || b.tokens - a.tokens),
    total: {
      bytes: totalCost(files, "bytes"),
      tokens: totalCost(files, "tokens"),
      alwaysLoaded: totalCost(files, "alwaysLoaded"),
    },
    budgets: plugins.flatMap(measureBudgets),
  };
}
