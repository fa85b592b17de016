import type { Task } from "../../plan/types.ts";
import type { SessionState } from "../engine/state.ts";

/** The vault's rules for notes, where a task may write one. */
export async function vaultRulesFor(
  root: string,
  { pinned: { config } }: SessionState,
  task: Task,
): Promise<string | undefined> {
  if (!config["vault-sync"].enabled && !config["vault-integration"].enabled) return undefined;
  return (await import("../../audit/vault/vault-schema-for.ts")).vaultSchemaFor(root, config, task.writes);
}
