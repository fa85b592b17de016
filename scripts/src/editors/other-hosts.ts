import type { HookOutput } from "../hooks/payload.ts";
import type { JsonObject } from "../store/json-values.ts";

/**
 * The entry for editors other than Claude Code. It is a bundle of its own, so that Claude Code
 * loads none of it.
 */
export async function handle(host: string, raw: JsonObject): Promise<HookOutput> {
  if (host === "codex") return (await import("./codex/main.ts")).handleCodex(raw);
  if (host === "cursor") return (await import("./cursor/main.ts")).handleCursor(raw);
  throw new Error(`"${host}" is no editor that it knows. Give codex or cursor.`);
}
