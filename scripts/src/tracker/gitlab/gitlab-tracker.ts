import type { IssueSchema } from "@gitbeaker/rest";
import type { Token } from "../http/find-token.ts";
import type { Transport } from "../http/transport.ts";
import { TrackerError } from "../tracker-error.ts";
import type { Issue, ServiceTracker } from "../types.ts";
import { gitlabClient } from "./gitlab-client.ts";
import { gitlabService } from "./gitlab-service.ts";

const STATES = { open: "opened", closed: "closed", all: undefined } as const;

function toIssue({
  iid,
  title,
  description,
  labels,
  state,
  web_url,
  milestone,
  created_at,
  updated_at,
}: IssueSchema): Issue {
  return {
    number: iid,
    title,
    body: description ?? "",
    labels: labels.map((label) => (typeof label === "string" ? label : label.name)),
    state: state === "closed" ? "closed" : "open",
    url: web_url,
    milestone: milestone?.title ?? null,
    created_at,
    updated_at,
  };
}

const commaList = (labels: string[]): string | undefined => labels.join(",") || undefined;

export function gitlabTracker(
  transport: Transport,
  apiRoot: string,
  path: string,
  token: Token,
): ServiceTracker {
  const project = gitlabClient(transport, apiRoot, path, token);
  const { id, issues, notes } = project;
  return {
    service: gitlabService(project),
    async *pages({ state, label }) {
      const query = {
        projectId: await id(),
        state: STATES[state],
        labels: label,
        orderBy: "created_at",
        sort: "desc",
        perPage: 100,
      } as const;
      for (let page: number | null = 1; page !== null; ) {
        const reply: { data: IssueSchema[]; paginationInfo: { next: number | null } } =
          await issues.all({
            ...query,
            page,
            showExpanded: true,
          });
        page = reply.paginationInfo.next;
        yield { issues: reply.data.map(toIssue), more: page !== null };
      }
    },
    get: async (number) => toIssue(await issues.show(number, { projectId: await id() })),
    async comments(number) {
      const all = await notes.all(await id(), number, {
        orderBy: "created_at",
        sort: "asc",
        perPage: 100,
      });
      return all
        .filter(({ system }) => !system)
        .map(({ author, created_at, body }) => ({
          author: author?.username ?? null,
          created_at,
          body,
        }));
    },
    create: async ({ title, body, labels }) =>
      toIssue(
        await issues.create(await id(), title, { description: body, labels: commaList(labels) }),
      ),
    async comment(number, body) {
      await notes.create(await id(), number, body);
    },
    async change(number, { add, remove, close }) {
      if (!close && add.length + remove.length === 0) return;

      const edit = {
        addLabels: commaList(add),
        removeLabels: commaList(remove),
        stateEvent: close ? "close" : undefined,
      };
      const { labels } = toIssue(await issues.edit(await id(), number, edit));

      // GitLab answers 200 and leaves the labels alone where the user's role is too low.
      const notAdded = add.some((label) => !labels.includes(label));
      const notRemoved = remove.some((label) => labels.includes(label));
      if (notAdded || notRemoved) {
        throw new TrackerError(
          "refused",
          `GitLab left the labels of #${number} as they were. The token's role may be too low.`,
        );
      }
    },
  };
}
