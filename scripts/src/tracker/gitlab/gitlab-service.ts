import type { DiscussionSchema, MergeRequestSchema } from "@gitbeaker/rest";
import { isObject } from "../../store/json-values.ts";
import { unlessStatus } from "../tracker-error.ts";
import type {
  CiStatus,
  ForkEnds,
  NewPullRequest,
  PullRequest,
  ReviewThread,
  Service,
} from "../types.ts";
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

/** A discussion as a thread, unless it is resolved or is a plain comment. */
function toThread({ id, notes = [] }: DiscussionSchema): ReviewThread[] {
  if (!notes.some(({ resolvable, resolved }) => resolvable && !resolved)) return [];

  const position = notes[0]?.position;
  const { new_path: path, new_line: line } = isObject(position) ? position : {};
  const comments = notes
    .filter(({ system }) => !system)
    .map(({ author, body }) => ({ author: author?.username ?? null, body }));
  return [
    {
      id,
      path: typeof path === "string" ? path : null,
      line: typeof line === "number" ? line : null,
      comments,
    },
  ];
}

const titleOf = ({ title, draft }: NewPullRequest): string => (draft ? `Draft: ${title}` : title);

export function gitlabService({
  id,
  labels,
  milestones,
  mergeRequests,
  discussions,
  releases,
  pipelines,
  jobs,
}: GitlabProject): Service {
  const pullRequests = async (sourceBranch?: string, fork?: ForkEnds): Promise<PullRequest[]> => {
    const [projectId, sourceId] = await Promise.all([id(fork?.into), id(fork?.from)]);
    const open = await mergeRequests.all({
      projectId,
      state: "opened",
      sourceBranch,
      ...FIRST_PAGE,
    });

    // A fork may have a branch of the same name.
    return open
      .filter((request) => !sourceBranch || request.source_project_id === sourceId)
      .map((request) => ({ ...toPullRequest(request), ...(fork && { project: fork.into }) }));
  };

  const latestPipeline = async (
    ref: string,
  ): Promise<{ id: number; status: string } | undefined> => {
    const which = /^[0-9a-f]{40,64}$/.test(ref) ? { sha: ref } : { ref };
    const newest = { orderBy: "id", sort: "desc", page: 1, perPage: 1 } as const;
    return (await pipelines.all(await id(), { ...which, ...newest }))[0];
  };

  return {
    pullRequests,
    async milestones() {
      const active = await milestones.all(await id(), { state: "active", ...FIRST_PAGE });
      return active.map(({ title, due_date }) => ({ title, due: due_date ?? null }));
    },
    async openPullRequest(request) {
      const { branch, base, body, fork } = request;
      return toPullRequest(
        await mergeRequests.create(await id(fork?.from), branch, base, titleOf(request), {
          description: body,
          targetProjectId: fork && (await id(fork.into)),
        }),
      );
    },
    async updatePullRequest({ number, draft, project }, request) {
      // Keep the draft state that the request has now. As on GitHub, that is for its author to
      // change.
      await mergeRequests.edit(await id(project), number, {
        title: titleOf({ ...request, draft }),
        description: request.body,
      });
    },
    async threads({ number, project }) {
      const all = await discussions.all(await id(project), number, { perPage: 100 });
      return all.flatMap(toThread);
    },
    async reply({ number, project }, thread, body) {
      await discussions.addNote(await id(project), number, thread, body);
    },
    release: async (tag) =>
      (await releases.show(await id(), tag).catch(unlessStatus(404)))?._links.self,
    createRelease: async ({ tag, notes }) =>
      (await releases.create(await id(), { tagName: tag, name: tag, description: notes }))._links
        .self,
    async ci(branch, known) {
      // Once a branch has a merge request, its pipelines may run under that request's ref instead.
      const [onBranch, [request]] = await Promise.all([
        latestPipeline(branch),
        known ? [known] : pullRequests(branch),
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
