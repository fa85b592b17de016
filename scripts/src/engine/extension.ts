/** The points of the loop at which a project can run commands of its own. */
export const EXTENSION_POINTS = [
  "before-plan",
  "after-plan",
  "before-wave",
  "after-wave",
  "before-gate",
  "after-gate",
  "before-close",
  "after-close",
] as const;

export type ExtensionPoint = (typeof EXTENSION_POINTS)[number];

/** A command from the project's extensions policy, as it was when the session started. */
export interface Extension {
  name: string;
  on: ExtensionPoint;
  command: string;
  timeoutSeconds: number;
}

/**
 * The time for all of a plan's extensions: `plan submit` has to answer before the host's timeout.
 */
export const PLAN_EXTENSIONS_SECONDS = 60;
