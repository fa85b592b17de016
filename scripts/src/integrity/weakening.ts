import { clip, oneLine } from "../text/phrases.ts";
import type { Weakening, WeakeningKind } from "./kinds.ts";

/**
 * `subject` tells this finding from others of its kind in the file. It must hold no line number.
 */
export function weakening(
  kind: WeakeningKind,
  { file, line }: Pick<Weakening, "file" | "line">,
  subject: string,
  message: string,
): Weakening {
  return { kind, file, line, message, key: `${kind}:${file}:${subject}` };
}

export function quoted(text: string): string {
  return `"${clip(oneLine(text), 120)}"`;
}
