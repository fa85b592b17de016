import { existsSync } from "node:fs";
import { join } from "node:path";
import { projectFiles } from "../gate/detect/project-files.ts";
import { capture } from "../process/capture.ts";

const TIMEOUT_MS = 10_000;

/**
 * Node's arguments for the formatter that the project has installed and that takes this kind of
 * file.
 */
function formatterFor(root: string, path: string): string[] | undefined {
  const installed = (script: string): string | undefined =>
    [join(root, "node_modules", script)].find(existsSync);
  const biome =
    projectFiles(root).first("biome.json", "biome.jsonc") && installed("@biomejs/biome/bin/biome");
  if (biome && path.endsWith(".json")) return [biome, "format", `--stdin-file-path=${path}`];

  const prettier = installed("prettier/bin/prettier.cjs") ?? installed("prettier/bin-prettier.js");
  return prettier && /\.(?:json|md|yml)$/.test(path)
    ? [prettier, "--stdin-filepath", path]
    : undefined;
}

/**
 * Runs a new file's text through the project's formatter, which alone knows its shared configs and
 * overrides. With no formatter, or if it fails, the text is returned unchanged.
 */
export async function withOwnFormatter(root: string, path: string, text: string): Promise<string> {
  const args = formatterFor(root, path);
  if (!args) return text;

  const { exitCode, stdout } = await capture(process.execPath, args, {
    cwd: root,
    input: text,
    timeoutMs: TIMEOUT_MS,
  });

  return exitCode === 0 && stdout.length > 0 ? stdout.toString() : text;
}
