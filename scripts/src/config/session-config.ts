import { defaultsOf, type IntSetting, type SessionType, type ValuesOf } from "./field.ts";
import { KEYS } from "./keys.ts";

export { type Endpoint, type IntSetting, SESSION_TYPES, type SessionType } from "./field.ts";

export type SessionConfig = ValuesOf<typeof KEYS>;

export const DEFAULT_CONFIG: SessionConfig = defaultsOf(KEYS);

/** A setting's number for one type of session; outside a session, its default. */
export function forSessionType(setting: IntSetting, type?: SessionType): number {
  if (typeof setting === "number") return setting;
  return (type && setting[type]) ?? setting.default;
}
