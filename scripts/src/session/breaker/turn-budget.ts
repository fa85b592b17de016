import {
  forSessionType,
  type SessionConfig,
  type SessionType,
} from "../../config/session-config.ts";

/** The model turns that an agent may spend on its task; null for as many as it puts to use. */
export function turnBudget(setting: SessionConfig["max-turns"], type: SessionType): number | null {
  return setting === "auto" ? null : forSessionType(setting, type);
}
