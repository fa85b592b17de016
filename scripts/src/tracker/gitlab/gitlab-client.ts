import {
  IssueNotes,
  Issues,
  Jobs,
  MergeRequestDiscussions,
  MergeRequests,
  Pipelines,
  ProjectLabels,
  ProjectMilestones,
  ProjectReleases,
  Projects,
} from "@gitbeaker/rest";
import type { Token } from "../http/find-token.ts";
import type { Transport } from "../http/transport.ts";

type Options = ConstructorParameters<typeof Issues<false>>[0];
type Requester = ReturnType<NonNullable<Options["requesterFn"]>>;

export interface GitlabProject {
  /**
   * The project's numeric id. It is used in place of the path, which rejects writes once the
   * project has moved.
   */
  id(otherProject?: string): Promise<number>;
  issues: InstanceType<typeof Issues<false>>;
  notes: InstanceType<typeof IssueNotes<false>>;
  labels: InstanceType<typeof ProjectLabels<false>>;
  milestones: InstanceType<typeof ProjectMilestones<false>>;
  mergeRequests: InstanceType<typeof MergeRequests<false>>;
  discussions: InstanceType<typeof MergeRequestDiscussions<false>>;
  releases: InstanceType<typeof ProjectReleases<false>>;
  pipelines: InstanceType<typeof Pipelines<false>>;
  jobs: InstanceType<typeof Jobs<false>>;
}

function snakeCased(fields: object = {}): [string, string][] {
  return Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => [key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`), value]);
}

/**
 * Stands in for Gitbeaker's own requester, which repeats a create after a 502 and follows redirects
 * with the token.
 */
function requesterFor(
  transport: Transport,
  resourceUrl: string,
  { value, source }: Token,
): Requester {
  // A `glab` login may hold an OAuth token, which GitLab accepts only in `Authorization`.
  const bearer = source === "OAUTH_TOKEN" || source === "glab";
  const headers: Record<string, string> = bearer
    ? { authorization: `Bearer ${value}` }
    : { "private-token": value };

  const verb = (method: string): Requester["get"] =>
    (async (endpoint, { searchParams, body } = {}) => {
      const url = new URL(endpoint, resourceUrl.replace(/\/?$/, "/"));
      url.search = new URLSearchParams(snakeCased(searchParams)).toString();
      const { status, data, link } = await transport({
        method,
        url,
        headers: { ...headers, "user-agent": "wavegate", "content-type": "application/json" },
        body: body && JSON.stringify(Object.fromEntries(snakeCased(body))),
      });

      const next = /[?&]page=(\d+)/.exec(link)?.[1] ?? "";
      return {
        status,
        body: data,
        headers: { link, "x-next-page": next } as Record<string, string>,
      };
    }) as Requester["get"];

  return {
    get: verb("GET"),
    post: verb("POST"),
    put: verb("PUT"),
    patch: verb("PATCH"),
    delete: verb("DELETE"),
  };
}

export function gitlabClient(
  transport: Transport,
  apiRoot: string,
  path: string,
  token: Token,
): GitlabProject {
  const options: Options = {
    host: apiRoot.replace(/\/api\/v4$/, ""),
    requesterFn: ({ url }) => requesterFor(transport, url, token),
    queryTimeout: null,
  };
  const ids = new Map<string, Promise<number>>();

  return {
    id(project = path) {
      const id = ids.get(project) ?? new Projects(options).show(project).then((found) => found.id);
      ids.set(project, id);
      // Do not cache a failure.
      id.catch(() => ids.delete(project));
      return id;
    },
    issues: new Issues(options),
    notes: new IssueNotes(options),
    labels: new ProjectLabels(options),
    milestones: new ProjectMilestones(options),
    mergeRequests: new MergeRequests(options),
    discussions: new MergeRequestDiscussions(options),
    releases: new ProjectReleases(options),
    pipelines: new Pipelines(options),
    jobs: new Jobs(options),
  };
}
