import type { Started } from "../../session/actions/start.ts";
import type { RepoHealth } from "../../session/ecosystem/check-repo.ts";
import type { Step } from "../../session/steps/step.ts";
import { count, listSome } from "../../text/phrases.ts";
import { colour, type Outcome, printWarning } from "../output.ts";
import { renderStep } from "./render-step.ts";

const ISSUES_SHOWN = 10;

function describeRepo(repo: RepoHealth): string {
  if (repo.status !== "ok") return `Related:  ${repo.name} is ${repo.status}. ${repo.detail}`;

  const facts = [`${repo.behind} behind`, count(repo.dirty_count, "uncommitted file")];
  if (repo.pressing_issues?.length) {
    facts.push(count(repo.pressing_issues.length, "pressing issue"));
  }
  return `Related:  ${repo.name} on ${repo.branch}, ${facts.join(", ")}`;
}

function renderStart(started: Started): string {
  const { overview, recommendation } = started;
  const { git, backlog, baseline, freshness, resources, last_session } = overview;
  const uncommitted = count(git.dirty_count, "uncommitted file");
  const stale = freshness.ssot.filter((file) => file.stale).map(({ file }) => file);
  if (freshness.plugin.stale) stale.push("the plugin");

  return [
    colour.bold(`Session ${started.session} (${started.type})`),
    `Branch:   ${git.branch ?? "detached"}, ${git.ahead} ahead, ${git.behind} behind, ${uncommitted}`,
    `Baseline: ${baseline.failures ?? baseline.checks ?? baseline.status}`,
    `Issues:   ${backlog.error ?? backlog.showing}`,
    ...(backlog.issues ?? [])
      .slice(0, ISSUES_SHOWN)
      .map(({ number, title }) => `  #${number} ${title}`),
    git.stale_branches.length > 0 &&
      `Stale branches: ${listSome(git.stale_branches.map(({ name }) => name))}`,
    stale.length > 0 && `Old:      ${listSome(stale)}`,
    resources && resources.verdict !== "ok" && `Machine:  ${resources.reasons.join("; ")}`,
    ...(overview.ecosystem?.endpoints ?? []).map(
      ({ name, status, detail }) => `Service:  ${name} is ${status}. ${detail}`,
    ),
    ...(overview.ecosystem?.repos ?? []).map(describeRepo),
    last_session && `Last time: ${last_session.handoff}`,
    ...overview.notes,
    ...overview.inherited.flatMap(({ open_items }) => open_items.map((item) => `  Open: ${item}`)),
    `Recommended: ${recommendation.mode}. ${recommendation.rationale}`,
    started.bootstrap && `To make the bare /session work: ${started.bootstrap}`,
    renderStep(started),
  ]
    .filter(Boolean)
    .join("\n");
}

export function startOutcome(result: Started | Step): Outcome {
  if (!("overview" in result)) return { data: result, text: () => renderStep(result) };
  for (const warning of result.warnings) printWarning(warning);
  return { data: result, text: () => renderStart(result) };
}
