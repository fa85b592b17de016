import type { SessionState, TaskState } from "../../engine/state.ts";
import { shotLines, shotName } from "../../gate/screens/describe-shot.ts";
import { fenced } from "../../text/markdown.ts";
import { section } from "./context.ts";

/** The pictures of the pages that the tasks name, and of any other that the gate found changed. */
export function screensSection({ checkpoint }: SessionState, subjects: TaskState[]): string[] {
  const named = subjects.flatMap(({ results }) => results.flatMap(({ screens = [] }) => screens));
  const shots = new Map(named.map((shot) => [shotName(shot), shot]));
  // The gate's are the later ones.
  for (const shot of checkpoint.gate?.checks.flatMap(({ screens = [] }) => screens) ?? []) {
    if (shot.percent !== 0 || shots.has(shotName(shot))) shots.set(shotName(shot), shot);
  }

  return section(
    "Screens",
    shots.size > 0 &&
      `Open these pictures. A difference from the baseline is no fault in itself, and the user is asked to accept it. Report what was not asked for, or looks broken.\n\n${fenced([...shots.values()].flatMap(shotLines).join("\n"))}`,
  );
}
