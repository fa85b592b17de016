import {
  forSessionType,
  type SessionConfig,
  type SessionType,
} from "../../config/session-config.ts";

const AUTO: Record<SessionType, number> = { housekeeping: 8, feature: 15, deep: 25 };

/** The model turns that an agent may spend on its task. */
export function turnBudget(setting: SessionConfig["max-turns"], type: SessionType): number {
  return setting === "auto" ? AUTO[type] : forSessionType(setting, type);
}
