import type { Diagnostic, GateFailure } from "../gate/types.ts";
import { clip, oneLine } from "../text/phrases.ts";
import type { AcceptanceResult } from "./events.ts";

const DIAGNOSTICS_SHOWN = 20;

function describeDiagnostic({ file, line, test, message }: Diagnostic): string {
  const place = [file, line].filter((part) => part !== null).join(":");
  return clip([place, test, oneLine(message)].filter(Boolean).join(": "), 1500);
}

function describeFailure({ check, command, diagnostics, tail, log }: GateFailure): string {
  const shown = diagnostics.slice(0, DIAGNOSTICS_SHOWN);
  const more = diagnostics.length - shown.length;
  const lines = [
    command ? `${check} failed: ${command}` : `${check} failed`,
    ...shown.map((diagnostic) => `- ${describeDiagnostic(diagnostic)}`),
    more > 0 && `- and ${more} more`,
    diagnostics.length === 0 && clip(tail.trim(), 3000),
    log && `Full output: ${log}`,
  ];

  return lines.filter(Boolean).join("\n");
}

/** Failures in full, for an agent's brief or an issue. */
export function describeGateFailures(failures: readonly GateFailure[]): string {
  return failures.map(describeFailure).join("\n\n");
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
