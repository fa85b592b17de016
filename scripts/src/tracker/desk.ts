import type { SessionConfig } from "../config/session-config.ts";
import type { Desk } from "./desk-types.ts";
import { openLocalDesk } from "./local/local-desk.ts";

export type { Backlog } from "./backlog.ts";
export type { Desk } from "./desk-types.ts";
export type { Write, WriteOutcome } from "./write.ts";

export async function openDesk(root: string, _config: SessionConfig): Promise<Desk> {
  return openLocalDesk(root);
}
