import { TrackerError, unlessStatus } from "../tracker-error.ts";
import type { CiStatus, PullRequest, Service } from "../types.ts";
import type { GithubRepo } from "./github-client.ts";
import { githubThreads, replyOnGithub } from "./github-threads.ts";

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

interface CiJob {
  name: string;
  url: string | null;
  result: string;
}

/** A branch that was never pushed is 404 or 422. */
const unlessAbsent = unlessStatus(404, 422);

/** Fine-grained tokens may not read check runs, but may read the runs of Actions. */
async function readActions({ octokit, repo }: GithubRepo, ref: string): Promise<CiJob[]> {
  const commit = await octokit.rest.repos.getCommit({ ...repo, ref });
  const query = { ...repo, head_sha: commit.data.sha, per_page: 100 };
  const { data } = await octokit.rest.actions.listWorkflowRunsForRepo(query);
  return data.workflow_runs.map(({ name, html_url, conclusion }) => ({
    name: name ?? "workflow",
    url: html_url,
    result: conclusion ?? "pending",
  }));
}

/** Undefined if the token may not read them. */
async function readChecks(project: GithubRepo, ref: string): Promise<CiJob[] | undefined> {
  const { octokit, repo } = project;
  const runs = await octokit
    .paginate(octokit.rest.checks.listForRef, { ...repo, ref, per_page: 100 })
    .catch((cause) => unlessAbsent(cause) ?? [])
    .catch(unlessStatus(403));
  if (!runs) return readActions(project, ref).catch(unlessStatus(403, 404, 422));

  return runs.map(({ name, html_url, conclusion }) => ({
    name,
    url: html_url,
    result: conclusion ?? "pending",
  }));
}

/** Undefined if the token may not read them. */
function readStatuses({ octokit, repo }: GithubRepo, ref: string): Promise<CiJob[] | undefined> {
  return octokit.rest.repos
    .getCombinedStatusForRef({ ...repo, ref, per_page: 100 })
    .then(({ data }) =>
      data.statuses.map(({ context, target_url, state }) => ({
        name: context,
        url: target_url,
        result: state,
      })),
    )
    .catch((cause) => unlessAbsent(cause) ?? [])
    .catch(unlessStatus(403));
}

/** Actions reports through check runs; other CI systems may use commit statuses. */
async function readCi(project: GithubRepo, ref: string): Promise<CiStatus> {
  const [checks, statuses] = await Promise.all([
    readChecks(project, ref),
    readStatuses(project, ref),
  ]);
  if (!checks && !statuses) {
    throw new TrackerError("refused", "The token may read neither checks nor commit statuses.");
  }

  const unread = (!checks && "checks") || (!statuses && "commit statuses");
  return { ...summariseJobs([...(checks ?? []), ...(statuses ?? [])]), ...(unread && { unread }) };
}

function summariseJobs(jobs: CiJob[]): CiStatus {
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
  const { issues, pulls, repos } = octokit.rest;
  const at = (path: string | undefined): GithubRepo => {
    const [owner, name] = path?.split("/").slice(-2) ?? [];
    return { octokit, repo: owner && name ? { owner, repo: name } : repo };
  };

  return {
    async milestones() {
      const { data } = await issues.listMilestones({ ...repo, state: "open", per_page: 100 });
      return data.map(({ title, due_on }) => ({ title, due: due_on?.slice(0, 10) ?? null }));
    },
    async pullRequests(branch, fork) {
      const { data } = await pulls.list({
        ...at(fork?.into).repo,
        state: "open",
        head: branch && `${at(fork?.from).repo.owner}:${branch}`,
        per_page: 100,
      });
      // GitHub ignores a filter that it cannot resolve, and then lists them all.
      return data
        .map((pull) => ({ ...toPullRequest(pull), ...(fork && { project: fork.into }) }))
        .filter((request) => branch === undefined || request.branch === branch);
    },
    async openPullRequest({ branch, fork, ...request }) {
      const head = fork ? `${at(fork.from).repo.owner}:${branch}` : branch;
      return toPullRequest((await pulls.create({ ...at(fork?.into).repo, ...request, head })).data);
    },
    async updatePullRequest({ number, project }, { title, body }) {
      await pulls.update({ ...at(project).repo, pull_number: number, title, body });
    },
    threads: ({ number, project }) => githubThreads(at(project), number),
    reply: ({ project }, thread, body) => replyOnGithub(at(project), thread, body),
    ci: (ref, request) =>
      readCi(at(request?.project), request?.project ? `refs/pull/${request.number}/head` : ref),
    release: async (tag) =>
      (await repos.getReleaseByTag({ ...repo, tag }).catch(unlessStatus(404)))?.data.html_url,
    async createRelease({ tag, notes, prerelease }) {
      const release = { ...repo, tag_name: tag, name: tag, body: notes, prerelease };
      return (await repos.createRelease(release)).data.html_url;
    },
    labelNames: async () =>
      (await octokit.paginate(issues.listLabelsForRepo, { ...repo, per_page: 100 })).map(
        ({ name }) => name,
      ),
    async createLabel(label) {
      await issues.createLabel({ ...repo, ...label });
    },
  };
}
