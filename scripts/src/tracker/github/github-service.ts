import { unlessStatus } from "../tracker-error.ts";
import type { CiStatus, PullRequest, Service } from "../types.ts";
import type { GithubRepo } from "./github-client.ts";

const FAILED = ["failure", "error", "timed_out", "startup_failure", "action_required", "cancelled"];

interface GithubPull {
  number: number;
  title: string;
  body: string | null;
  head: { ref: string };
  draft?: boolean;
  html_url: string;
}

function toPullRequest({ number, title, body, head, draft, html_url }: GithubPull): PullRequest {
  return {
    number,
    title,
    body: body ?? "",
    branch: head.ref,
    draft: draft ?? false,
    url: html_url,
  };
}

/** Actions reports through check runs; other CI systems may use commit statuses. */
async function readCi({ octokit, repo }: GithubRepo, ref: string): Promise<CiStatus> {
  const query = { ...repo, ref, per_page: 100 };
  // A branch that was never pushed is 404 or 422.
  const [runs, combined] = await Promise.all([
    octokit.paginate(octokit.rest.checks.listForRef, query).catch(unlessStatus(404, 422)),
    octokit.rest.repos.getCombinedStatusForRef(query).catch(unlessStatus(404, 422)),
  ]);
  const jobs = [
    ...(runs ?? []).map(({ name, html_url, conclusion }) => ({
      name,
      url: html_url,
      result: conclusion ?? "pending",
    })),
    ...(combined?.data.statuses ?? []).map(({ context, target_url, state }) => ({
      name: context,
      url: target_url,
      result: state,
    })),
  ];

  const failing_jobs = jobs
    .filter(({ result }) => FAILED.includes(result))
    .map(({ name, url }) => ({ name, url }));
  if (failing_jobs.length > 0) return { status: "failed", failing_jobs };
  if (jobs.length === 0) return { status: "none", failing_jobs };

  return {
    status: jobs.some(({ result }) => result === "pending") ? "running" : "passed",
    failing_jobs,
  };
}

export function githubService({ octokit, repo }: GithubRepo): Service {
  const { issues, pulls } = octokit.rest;
  return {
    async milestones() {
      const { data } = await issues.listMilestones({ ...repo, state: "open", per_page: 100 });
      return data.map(({ title, due_on }) => ({ title, due: due_on?.slice(0, 10) ?? null }));
    },
    async pullRequests(branch) {
      const { data } = await pulls.list({
        ...repo,
        state: "open",
        head: branch && `${repo.owner}:${branch}`,
        per_page: 100,
      });
      // GitHub ignores a filter that it cannot resolve, and then lists them all.
      return data
        .map(toPullRequest)
        .filter((request) => branch === undefined || request.branch === branch);
    },
    openPullRequest: async ({ branch, ...request }) =>
      toPullRequest((await pulls.create({ ...repo, ...request, head: branch })).data),
    async updatePullRequest({ number }, { title, body }) {
      await pulls.update({ ...repo, pull_number: number, title, body });
    },
    ci: (branch) => readCi({ octokit, repo }, branch),
    labelNames: async () =>
      (await octokit.paginate(issues.listLabelsForRepo, { ...repo, per_page: 100 })).map(
        ({ name }) => name,
      ),
    async createLabel(label) {
      await issues.createLabel({ ...repo, ...label });
    },
  };
}
