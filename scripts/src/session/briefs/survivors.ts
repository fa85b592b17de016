import type { SessionState } from "../../engine/state.ts";
import { fenced } from "../../text/markdown.ts";
import { section } from "./context.ts";

const SURVIVORS_SHOWN = 20;

/** The altered lines that the tests did not notice in the latest gate. `advice` says what to do. */
export function survivorsSection({ pinned, gates }: SessionState, advice: string): string[] {
  const name = pinned.gate.checks.find(({ computed }) => computed?.key === "mutation")?.name;
  const survivors =
    gates.at(-1)?.run.checks.find((check) => check.name === name)?.diagnostics ?? [];
  if (survivors.length === 0) return [];

  const lines = survivors
    .slice(0, SURVIVORS_SHOWN)
    .map(({ file, line, message }) => `${file}:${line} ${message}`);
  return section(
    "What the tests would not notice",
    `Wavegate altered added lines on a copy, and ran the tests. Some of these change nothing that matters. ${advice}`,
    fenced(lines.join("\n")),
  );
}
