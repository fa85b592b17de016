import type { MergeRequestSchema } from "@gitbeaker/rest";
import type { CiStatus, NewPullRequest, PullRequest, Service } from "../types.ts";
import type { GitlabProject } from "./gitlab-client.ts";

const DRAFT_PREFIX = /^(?:draft:|\[draft\]|\(draft\))\s*/i;
const FIRST_PAGE = { page: 1, perPage: 100 };

const FINAL_STATUSES: Record<string, CiStatus["status"]> = {
  success: "passed",
  failed: "failed",
  canceled: "failed",
  skipped: "none",
};

function toPullRequest({
  iid,
  title,
  description,
  source_branch,
  draft,
  web_url,
}: MergeRequestSchema): PullRequest {
  return {
    number: iid,
    title: title.replace(DRAFT_PREFIX, ""),
    body: description ?? "",
    branch: source_branch,
    draft,
    url: web_url,
  };
}

const titleOf = ({ title, draft }: NewPullRequest): string => (draft ? `Draft: ${title}` : title);

export function gitlabService({
  id,
  labels,
  milestones,
  mergeRequests,
  pipelines,
  jobs,
}: GitlabProject): Service {
  const pullRequests = async (sourceBranch?: string): Promise<PullRequest[]> => {
    const projectId = await id();
    const open = await mergeRequests.all({
      projectId,
      state: "opened",
      sourceBranch,
      ...FIRST_PAGE,
    });

    // A fork may have a branch of the same name.
    return open
      .filter((request) => !sourceBranch || request.source_project_id === projectId)
      .map(toPullRequest);
  };

  const latestPipeline = async (ref: string): Promise<{ id: number; status: string } | undefined> =>
    (await pipelines.all(await id(), { ref, orderBy: "id", sort: "desc", page: 1, perPage: 1 }))[0];
  return {
    pullRequests,
    async milestones() {
      const active = await milestones.all(await id(), { state: "active", ...FIRST_PAGE });
      return active.map(({ title, due_date }) => ({ title, due: due_date ?? null }));
    },
    async openPullRequest(request) {
      const { branch, base, body } = request;
      return toPullRequest(
        await mergeRequests.create(await id(), branch, base, titleOf(request), {
          description: body,
        }),
      );
    },
    async updatePullRequest({ number, draft }, request) {
      // Keep the draft state that the request has now. As on GitHub, that is for its author to
      // change.
      await mergeRequests.edit(await id(), number, {
        title: titleOf({ ...request, draft }),
        description: request.body,
      });
    },
    async ci(branch) {
      // Once a branch has a merge request, its pipelines may run under that request's ref instead.
      const [onBranch, [request]] = await Promise.all([
        latestPipeline(branch),
        pullRequests(branch),
      ]);
      const refs = request
        ? ["head", "merge"].map((end) => `refs/merge-requests/${request.number}/${end}`)
        : [];
      const onRequest = await Promise.all(refs.map(latestPipeline));
      const [pipeline] = [onBranch, ...onRequest]
        .filter((one) => one !== undefined)
        .sort((one, other) => other.id - one.id);
      if (!pipeline) return { status: "none", failing_jobs: [] };

      const status = FINAL_STATUSES[pipeline.status] ?? "running";
      const failed =
        status === "passed"
          ? []
          : await jobs.all(await id(), { pipelineId: pipeline.id, scope: "failed", ...FIRST_PAGE });

      return {
        status,
        failing_jobs: failed
          .filter((job) => !job.allow_failure)
          .map(({ name, web_url }) => ({ name, url: web_url })),
      };
    },
    labelNames: async () =>
      (await labels.all(await id(), { perPage: 100 })).map(({ name }) => name),
    async createLabel({ name, color, description }) {
      await labels.create(await id(), name, `#${color}`, { description });
    },
  };
}
