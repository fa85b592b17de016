import type { Diagnostic, GateFailure } from "../gate/types.ts";
import { clip, oneLine } from "../text/phrases.ts";
import type { AcceptanceResult } from "./events.ts";

const DIAGNOSTICS_SHOWN = 20;

function describeDiagnostic({ file, line, test, message }: Diagnostic): string {
  const place = [file, line].filter((part) => part !== null).join(":");
  return clip([place, test, oneLine(message)].filter(Boolean).join(": "), 1500);
}

/** Failures in full, for an agent's brief or an issue. */
export function describeGateFailures(failures: readonly GateFailure[]): string {
  const sections = failures.map(({ check, command, diagnostics, tail, log }) => {
    const more = diagnostics.length - DIAGNOSTICS_SHOWN;
    return [
      `${check} failed${command ? `: ${command}` : ""}`,
      ...diagnostics
        .slice(0, DIAGNOSTICS_SHOWN)
        .map((diagnostic) => `- ${describeDiagnostic(diagnostic)}`),
      more > 0 && `- and ${more} more`,
      diagnostics.length === 0 && clip(tail.trim(), 3000),
      log && `Full output: ${log}`,
    ];
  });
  return sections.map((lines) => lines.filter(Boolean).join("\n")).join("\n\n");
}

/** Failures in a line, for a question. */
export function summariseGateFailures(failures: readonly GateFailure[]): string {
  const parts = failures.slice(0, 5).map(({ check, diagnostics, tail }) => {
    const [first] = diagnostics;
    const example = first
      ? describeDiagnostic(first)
      : oneLine(tail.trim().split("\n").at(-1) ?? "");
    const more = diagnostics.length > 1 ? `, and ${diagnostics.length - 1} more` : "";
    return example ? `${check} (${clip(example, 160)}${more})` : check;
  });
  return parts.join("; ");
}

export function describeFailedAcceptance(results: readonly AcceptanceResult[]): string {
  return results
    .filter(({ passed }) => !passed)
    .map(({ run, output, log }) => `Acceptance failed: ${run}\n${output}\nFull output: ${log}`)
    .join("\n\n");
}
