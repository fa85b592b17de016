import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import type { Diagnostic, GateRun } from "../types.ts";
import { diagnosticText, fingerprinted, problemsOf } from "./problems.ts";

function uriOf(file: string): string {
  if (isAbsolute(file)) return pathToFileURL(file).href;
  // Going through a Buffer replaces a lone surrogate, on which encodeURIComponent would throw.
  return Buffer.from(file).toString().split("/").map(encodeURIComponent).join("/");
}

/**
 * GitHub's code scanning rejects the whole file if one result has no location, so such a result is
 * given the project's root.
 */
function locationOf({ file, line }: Diagnostic): object {
  return {
    physicalLocation: {
      artifactLocation: { uri: uriOf(file ?? ".") },
      region: { startLine: line ?? 1 },
    },
  };
}

/** SARIF 2.1.0, with one rule for each check. */
export function toSarif(run: GateRun): string {
  const problems = fingerprinted(problemsOf(run));
  const rules = [...new Set(problems.map(({ check }) => check))].map((id) => ({
    id,
    shortDescription: { text: id },
  }));
  const results = problems.map((problem) => ({
    ruleId: problem.check,
    level: problem.blocking ? "error" : "warning",
    message: { text: diagnosticText(problem) },
    locations: [locationOf(problem)],
    partialFingerprints: { "wavegate/v1": problem.fingerprint },
  }));

  const log = {
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "Wavegate", rules } }, results }],
  };

  return `${JSON.stringify(log, null, 2)}\n`;
}
