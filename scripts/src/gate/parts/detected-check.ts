import type { PlannedCheck } from "../gate-plan.ts";

/** A check that the project's files suggest, before the policy has had its say. */
export interface DetectedCheck
  extends Pick<PlannedCheck, "name" | "kind" | "source" | "cwd" | "needs" | "env"> {
  command: string;
  why: string;
  /** The stack that it checks; empty where that is not known. */
  stack: string;
  /** No script of the project names it: the gate chose the tool. */
  isGuess: boolean;
  /** Set where a failure is reported and does not block. */
  isAdvisory?: boolean;
}

/** `test` in the root, and `test:packages/api` in a part. */
export const nameIn = (path: string, name: string): string =>
  path === "." ? name : `${name}:${path}`;
