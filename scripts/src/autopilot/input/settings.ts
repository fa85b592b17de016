import { DEFAULT_LIMITS, type RunLimits } from "./limits.ts";

/** The roles that can each have their own runner: planning, doing the tasks, and reviewing. */
export const STAGES = ["planner", "actor", "critic"] as const;
export type Stage = (typeof STAGES)[number];

export const DRAFT_MODES = ["off", "on-loop-start", "on-green"] as const;

/**
 * `run` works on one goal in the user's checkout. `autopilot` works through issues one after
 * another on one branch, which is called a chain. `multi-story` works on several issues at once,
 * each on its own branch.
 */
export type RunMode = "run" | "autopilot" | "multi-story";

export interface Settings {
  runners: Record<Stage, string>;
  limits: RunLimits;
  /** Shell commands that agents may run besides the acceptance and the gate. */
  allow: string[];
  acceptBaseline: boolean;
  push: boolean;
  draftMr: (typeof DRAFT_MODES)[number];
  /** A command that prepares a new worktree, such as `npm ci`. */
  setup: string | null;
  /** The only issues to take. Empty for the whole ready backlog. */
  stories: number[];
}

export type SettingOverrides = Partial<Omit<Settings, "runners" | "limits">> & {
  runners?: Partial<Settings["runners"]>;
  limits?: Partial<RunLimits>;
};

const MULTI_STORY_HOURS = 8;

export function defaultSettings(mode: RunMode): Settings {
  return {
    runners: { planner: "claude", actor: "claude", critic: "claude" },
    limits: { ...DEFAULT_LIMITS, ...(mode === "multi-story" && { max_hours: MULTI_STORY_HOURS }) },
    allow: [],
    acceptBaseline: false,
    // `run` does not push by default: it commits unseen work on the user's own branch.
    push: mode !== "run",
    draftMr: "off",
    setup: null,
    stories: [],
  };
}

function mergeDefined<T extends object>(base: T, changes: Partial<T> = {}): T {
  return {
    ...base,
    ...Object.fromEntries(Object.entries(changes).filter(([, value]) => value !== undefined)),
  };
}

export function withOverrides(
  settings: Settings,
  { runners, limits, ...others }: SettingOverrides,
): Settings {
  return mergeDefined(settings, {
    ...others,
    runners: mergeDefined(settings.runners, runners),
    limits: mergeDefined(settings.limits, limits),
  });
}
