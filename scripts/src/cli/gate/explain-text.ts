import type { ExplainedCheck, GateExplanation } from "../../gate/explain-gate.ts";
import { oneLine } from "../../text/phrases.ts";
import { colour } from "../output.ts";

function checkLines({
  name,
  command,
  cwd,
  why,
  runs,
  needs,
  env,
  note,
  blocking,
}: ExplainedCheck): string[] {
  const place = cwd === "." ? "" : ` (in ${cwd})`;
  const details = [
    (command || runs) && why,
    needs.length > 0 && `It runs after ${needs.join(", ")}.`,
    env.length > 0 && `It gets ${env.join(", ")}.`,
    !blocking && "A failure does not block.",
    note,
  ];
  return [
    `${colour.bold(name)}  ${runs ? oneLine(command ?? "computed by Wavegate") + place : "does not run"}`,
    ...details.filter(Boolean).map((line) => `  ${line}`),
  ];
}

export function explainText({ checks, unchecked, not_parts }: GateExplanation): string {
  const section = (title: string, lines: string[]): string[] =>
    lines.length > 0 ? ["", colour.bold(title), ...lines.map((line) => `  ${oneLine(line)}`)] : [];

  return [
    ...checks.flatMap(checkLines),
    ...section(
      "Not checked",
      unchecked.map(({ path, reason }) => `${path}: ${reason}`),
    ),
    ...section("Fixtures, examples and vendored code", not_parts),
    "",
    "Nothing was run.",
  ].join("\n");
}
