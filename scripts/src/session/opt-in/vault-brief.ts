import type { SessionState } from "../../engine/state.ts";
import type { Task } from "../../plan/types.ts";

/** The vault's rules for notes, where a task may write one. */
export async function vaultRulesFor(
  root: string,
  { pinned: { config } }: SessionState,
  task: Task,
): Promise<string | undefined> {
  if (!config["vault-sync"].enabled && !config["vault-integration"].enabled) return undefined;

  const { vaultSchemaFor } = await import("../../vault/vault-schema-for.ts");
  return vaultSchemaFor(root, config, task.writes);
}
