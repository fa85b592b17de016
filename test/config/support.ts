import { readFileSync } from "node:fs";
import { loadConfig } from "../../scripts/src/config/load-config.ts";
import { scratchDir } from "../support/scratch.ts";

export const fixture = (name: string) =>
  readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");
export const section = (body: string) => `# Shop\n\n## Session Config\n\n${body}\n`;

export function load(content: string | Buffer) {
  return loadConfig(scratchDir({ "CLAUDE.md": content }));
}

/** Only what the file set. */
export function setBy(content: string | Buffer) {
  const { values, sources } = load(content);
  return Object.fromEntries(Object.entries(values).filter(([key]) => key in sources));
}
