import { appendFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf } from "../../errors/causes.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { fromRepositoryRoot } from "../../gate/reports/problems.ts";
import type { GateRun } from "../../gate/types.ts";
import { findProjectRoot } from "../../store/layout.ts";
import { relativePosix } from "../../text/slashes.ts";
import { printWarning } from "../output.ts";

export interface ReportFlags {
  junit?: string;
  sarif?: string;
  codeQuality?: string;
}

function write(file: string, content: string): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, content);
  } catch (cause) {
    throw new WavegateError("unwritable", `Cannot write the report ${file}: ${messageOf(cause)}`, {
      hint: "Name a file in a folder that you may write to.",
    });
  }
}

async function reportToGitHub(run: GateRun): Promise<void> {
  const { githubAnnotations, githubSummary } = await import("../../gate/reports/github.ts");
  // GitHub Actions reads workflow commands from stderr too, which leaves stdout for the JSON.
  const annotations = githubAnnotations(run).trimEnd();
  if (annotations) process.stderr.write(`${annotations}\n`);

  const summary = process.env.GITHUB_STEP_SUMMARY;
  try {
    if (summary) appendFileSync(summary, `${githubSummary(run)}\n`);
  } catch (cause) {
    printWarning(`The step summary could not be written: ${messageOf(cause)}`);
  }
}

/** Writes the reports that the flags ask for, and on GitHub Actions the annotations and summary. */
export async function writeReports(
  root: string,
  inProject: GateRun,
  { junit, sarif, codeQuality }: ReportFlags,
): Promise<void> {
  const run = fromRepositoryRoot(inProject, relativePosix(findProjectRoot(root), root));
  if (junit) write(junit, (await import("../../gate/reports/junit.ts")).toJunit(run));
  if (sarif) write(sarif, (await import("../../gate/reports/sarif.ts")).toSarif(run));
  if (codeQuality) {
    write(codeQuality, (await import("../../gate/reports/code-quality.ts")).toCodeQuality(run));
  }
  if (process.env.GITHUB_ACTIONS === "true") await reportToGitHub(run);
}
