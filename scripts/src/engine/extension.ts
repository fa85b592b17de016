/** The points of the loop at which a team's command can run. */
export const POINTS = [
  "before-plan",
  "after-plan",
  "before-wave",
  "after-wave",
  "before-gate",
  "after-gate",
  "before-close",
  "after-close",
] as const;

export type Point = (typeof POINTS)[number];

/** A team's command, as a session pins it. */
export interface Extension {
  name: string;
  on: Point;
  command: string;
  timeoutSeconds: number;
}

/** `plan submit` waits for its extensions, and has to answer before the host ends the call. */
export const PLAN_SECONDS = 60;
