// Reviewers that are not the editor's own agents: other vendors' clients, endpoints and commands.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { messageOf } from "../../errors/causes.ts";
import { outermostIgnored } from "../../gate/copy/ignored-files.ts";
import { withScratchCopy } from "../../gate/copy/make-copy.ts";
import { findProgram } from "../../process/find-program.ts";
import { pluginPath } from "../../process/plugin.ts";
import { quoteForShell } from "../../process/quote-for-shell.ts";
import { runShell } from "../../process/run-shell.ts";
import { reviewIn } from "../../review/find-report.ts";
import { readReview } from "../../review/read-review.ts";
import type { Review, ReviewAssignment } from "../../review/types.ts";
import { askEndpoint, endpointModel } from "../../runners/endpoint.ts";
import { WITHOUT_HOST } from "../../runners/host-variables.ts";
import { readRunner } from "../../runners/read-runner.ts";
import { emptyRunnerOutput } from "../../runners/runner.ts";
import { maskSecrets } from "../../secrets/mask-secrets.ts";
import { readIfPresent, writeAtomic } from "../../store/files.ts";
import { parseFrontmatter } from "../../store/frontmatter.ts";
import { clip } from "../../text/phrases.ts";

const FAILURE_KEPT = 1000;
const DEFAULT_TIMEOUT_SECONDS = 600;

export interface ReviewRequest {
  root: string;
  /** The tree that the reviewer gets a copy of. */
  tree: string;
  prompt: string;
  assignment: ReviewAssignment;
  timeoutSeconds?: number;
}

export type ReviewerResult = { reviewer: string } & ({ review: Review } | { failure: string });

/** Throws unless each of these names a runner that can review. */
export function requireReviewers(reviewers: readonly string[]): void {
  for (const typed of reviewers) endpointModel(typed) ?? readRunner(typed, "The reviewer");
}

/** What the plugin's own reviewer is told of its job. */
export function reviewerRole(): string {
  const file = pluginPath("agents", "session-reviewer.md");
  return parseFrontmatter(readFileSync(file, "utf8"), file).body.trim();
}

async function runClient(
  typed: string,
  folder: string,
  prompt: string,
  timeoutMs: number,
): Promise<string> {
  const { runner, model } = readRunner(typed, "The reviewer");
  if (runner.program && !findProgram(runner.program, folder)) {
    throw new Error(`${runner.program} is not on PATH.`);
  }

  const [promptFile, reportFile, logFile, scratchFile] = [
    "prompt",
    "report",
    "log",
    "settings",
  ].map((name) => join(folder, "..", `.wavegate-${name}.txt`)) as [string, string, string, string];
  writeAtomic(promptFile, prompt);
  rmSync(reportFile, { force: true });
  const limits = { extraFolder: null, maxTurns: null, maxCostUsd: null };
  const { command, env } = runner.invoke({
    access: "plan",
    model,
    commands: [],
    scratchFile,
    ...limits,
  });

  const output = emptyRunnerOutput();
  const { exitCode, timedOut, tail } = await runShell(`${command} < ${quoteForShell(promptFile)}`, {
    cwd: folder,
    logFile,
    timeoutMs,
    onLine: runner.follow(output),
    env: {
      ...WITHOUT_HOST,
      WAVEGATE_STAGE: "critic",
      WAVEGATE_TASK: "review",
      WAVEGATE_PROMPT_FILE: promptFile,
      WAVEGATE_BRIEF_FILE: promptFile,
      WAVEGATE_REPORT_FILE: reportFile,
      ...env,
    },
  });

  if (timedOut) throw new Error(`It gave no review within ${timeoutMs / 1000} seconds.`);
  if (output.cutShort) throw new Error(output.cutShort.message);
  if (exitCode !== 0)
    throw new Error(`It ended with ${exitCode ?? "a signal"}. ${tail.slice(-FAILURE_KEPT / 2)}`);
  return readIfPresent(reportFile) ?? output.text;
}

async function reviewInCopy(
  reviewer: string,
  folder: string,
  request: ReviewRequest,
): Promise<Review> {
  const { assignment, timeoutSeconds = DEFAULT_TIMEOUT_SECONDS } = request;
  const prompt = (await maskSecrets(request.prompt)).replaceAll(
    `Repository: ${request.root}\n`,
    "",
  );
  const model = endpointModel(reviewer);
  const reply = model
    ? await askEndpoint(model, prompt, AbortSignal.timeout(timeoutSeconds * 1000))
    : await runClient(reviewer, folder, prompt, timeoutSeconds * 1000);

  if (reply.trim() === "") throw new Error("It printed no review.");
  const review = readReview(folder, reviewIn(reply), assignment);
  if ("problems" in review)
    throw new Error(`Its review is not valid. ${review.problems.join(" ")}`);
  return {
    ...review,
    findings: review.findings.map((finding) => ({ ...finding, reviewers: [reviewer] })),
  };
}

/**
 * Has one reviewer judge a prompt. It works in a scratch copy of its own, without the project's
 * ignored files, so that it can change nothing, and sees no other reviewer's report.
 */
export async function askReviewer(
  reviewer: string,
  request: ReviewRequest,
): Promise<ReviewerResult> {
  const { root, tree } = request;
  try {
    const ignored = { without: await outermostIgnored(root), withBuildOutput: false };
    const review = await withScratchCopy(root, tree, ignored, ({ folder }) =>
      reviewInCopy(reviewer, folder, request),
    );
    return { reviewer, review };
  } catch (cause) {
    return { reviewer, failure: clip(await maskSecrets(messageOf(cause).trim()), FAILURE_KEPT) };
  }
}
