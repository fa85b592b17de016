import { loadConfig } from "../config/load-config.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { diffTrees } from "../git/diff.ts";
import { git } from "../git/git.ts";
import { requireRepoRoot } from "../git/preconditions.ts";
import { overlayTree } from "../git/trees.ts";
import { mergeFindings } from "../review/merge-findings.ts";
import { isBlocking, type ReviewAssignment, type ReviewFinding } from "../review/types.ts";
import { joinBrief, section } from "../session/briefs/context.ts";
import { MOST_DIFF_SENT, reviewShape } from "../session/briefs/review-brief.ts";
import { askReviewer, requireReviewers, reviewerRole } from "../session/outside/ask-reviewers.ts";
import { isRecordPath } from "../store/layout.ts";
import { fenced } from "../text/markdown.ts";
import { type ChosenDiff, chooseDiff } from "./choose-diff.ts";

const ASSIGNMENT: ReviewAssignment = { round: 1, stance: "judge", statements: [] };

export interface SecondOpinion {
  about: string;
  /** Every reviewer gave a valid review, and none found anything critical or high. */
  passed: boolean;
  /** `agreed`: more than one reviewer found it. */
  findings: (ReviewFinding & { agreed: boolean })[];
  reviewers: { name: string; status: "done" | "failed"; dropped?: number; error?: string }[];
  /** The names of the reviewers that failed. */
  failed: string[];
}

async function diffText(root: string, { from, to }: ChosenDiff): Promise<string> {
  const changes = (await diffTrees(root, from, to)).filter(({ path }) => !isRecordPath(path));
  const own = await overlayTree(
    root,
    from,
    new Map(changes.map(({ path, after }) => [path, after])),
  );
  const text = await git(root, [
    "-c",
    "core.quotepath=off",
    "diff-tree",
    "-p",
    "-M",
    "-U8",
    from,
    own,
  ]);
  if (text.length <= MOST_DIFF_SENT) return text;

  throw new WavegateError(
    "too-large",
    `The diff has ${text.length} characters; the limit is ${MOST_DIFF_SENT}.`,
    {
      hint: "Review it in parts, with a range such as main..abc123.",
    },
  );
}

/** Has a diff reviewed with no session, by reviewers that work side by side. */
export async function reviewDiff(
  cwd: string,
  ref: string | undefined,
  named: string[],
  timeoutSeconds: number | undefined,
): Promise<SecondOpinion> {
  const root = await requireRepoRoot(cwd);
  const wanted = named.length > 0 ? named : loadConfig(root).values.reviewers;
  const reviewers = wanted.length > 0 ? [...new Set(wanted)] : ["claude"];
  requireReviewers(reviewers);

  const chosen = await chooseDiff(root, ref);
  const diff = await diffText(root, chosen);
  if (diff === "")
    return {
      about: "nothing: there is no change",
      passed: true,
      findings: [],
      reviewers: [],
      failed: [],
    };

  const prompt = joinBrief([
    reviewerRole(),
    `# Review ${chosen.about}\n\nThere is no plan and no gate result, only the diff. Change nothing.`,
    ...section("The diff", fenced(diff, "diff")),
    ...section("When you finish", "Answer with JSON of this shape.", ...reviewShape(ASSIGNMENT)),
  ]);
  const request = { root, tree: chosen.to, prompt, assignment: ASSIGNMENT, timeoutSeconds };
  const results = await Promise.all(reviewers.map((reviewer) => askReviewer(reviewer, request)));

  const findings = mergeFindings(
    results.flatMap((result) => ("review" in result ? result.review.findings : [])),
  );
  const failed = results.filter((result) => "failure" in result).map(({ reviewer }) => reviewer);
  return {
    about: chosen.about,
    passed: failed.length === 0 && !findings.some(isBlocking),
    findings: findings.map((finding) => ({
      ...finding,
      agreed: (finding.reviewers?.length ?? 0) > 1,
    })),
    reviewers: results.map((result) =>
      "review" in result
        ? { name: result.reviewer, status: "done", dropped: result.review.dropped }
        : { name: result.reviewer, status: "failed", error: result.failure },
    ),
    failed,
  };
}
