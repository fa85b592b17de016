import { relative } from "node:path";
import type { Command } from "commander";
import { type ExplainedKey, explainConfig } from "../../config/explain.ts";
import { findConfigRoot } from "../../config/find-config.ts";
import { loadConfig } from "../../config/load-config.ts";
import { colour, type Outcome, printWarning, respond } from "../output.ts";

function render(keys: ExplainedKey[], explain: boolean): string {
  const width = Math.max(...keys.map(({ key }) => key.length));
  const rows = keys.map(({ key, value, source, unused }) => {
    const row = `${key.padEnd(width)}  ${JSON.stringify(value)}`;
    if (source === "default") return colour.dim(explain ? `${row}  (default)` : row);
    const place = `${relative(process.cwd(), source.file)}:${source.line}${unused ? ", unused" : ""}`;
    return explain ? `${row}  ${colour.cyan(`(${place})`)}` : row;
  });

  return rows.join("\n");
}

function showConfig(path: string | undefined, { explain = false }: { explain?: boolean }): Outcome {
  const config = path ? loadConfig(process.cwd(), path) : loadConfig(findConfigRoot(process.cwd()));
  const { values, file, warnings } = config;
  for (const warning of warnings) printWarning(warning);

  const keys = explainConfig(config);
  return { data: explain ? { file, keys, warnings } : values, text: () => render(keys, explain) };
}

export function register(program: Command): void {
  program
    .command("config")
    .description("print the Session Config, with defaults filled in")
    .argument("[path]", "the file or folder to read, instead of the project's")
    .option("--explain", "show where each value came from")
    .action(respond(showConfig));
}
