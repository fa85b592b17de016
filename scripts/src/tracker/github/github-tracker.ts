import type { RestEndpointMethodTypes } from "@octokit/rest";
import type { Token } from "../http/find-token.ts";
import type { Transport } from "../http/transport.ts";
import { TrackerError, unlessStatus } from "../tracker-error.ts";
import type { Issue, ServiceTracker } from "../types.ts";
import { githubClient } from "./github-client.ts";
import { githubService } from "./github-service.ts";

type GithubIssue = RestEndpointMethodTypes["issues"]["get"]["response"]["data"];

function toIssue({
  number,
  title,
  body,
  labels,
  state,
  html_url,
  milestone,
  created_at,
  updated_at,
}: GithubIssue): Issue {
  return {
    number,
    title,
    body: body ?? "",
    labels: labels
      .map((label) => (typeof label === "string" ? label : label.name))
      .filter((name) => typeof name === "string"),
    state: state === "open" ? "open" : "closed",
    url: html_url,
    milestone: milestone?.title ?? null,
    created_at,
    updated_at,
  };
}

export function githubTracker(
  transport: Transport,
  apiRoot: string,
  path: string,
  token: Token,
): ServiceTracker {
  const { octokit, repo } = githubClient(transport, apiRoot, path, token.value);
  const { issues } = octokit.rest;
  return {
    service: githubService({ octokit, repo }),
    async *pages({ state, label }) {
      const query = {
        ...repo,
        state,
        labels: label,
        sort: "created",
        direction: "desc",
        per_page: 100,
      } as const;
      for await (const { data, headers } of octokit.paginate.iterator(issues.listForRepo, query)) {
        yield {
          issues: data.filter((item) => !item.pull_request).map(toIssue),
          more: Boolean(headers.link),
        };
      }
    },
    async get(number) {
      const { data } = await issues.get({ ...repo, issue_number: number });
      if (data.pull_request) {
        throw new TrackerError("refused", `#${number} is a pull request, not an issue.`);
      }
      if (data.number !== number) {
        throw new TrackerError("refused", `#${number} was transferred to ${data.html_url}.`);
      }

      return toIssue(data);
    },
    async comments(issue_number) {
      const comments = await octokit.paginate(issues.listComments, {
        ...repo,
        issue_number,
        per_page: 100,
      });
      return comments.map(({ user, created_at, body }) => ({
        author: user?.login ?? null,
        created_at,
        body: body ?? "",
      }));
    },
    create: async (issue) => toIssue((await issues.create({ ...repo, ...issue })).data),
    async comment(issue_number, body) {
      await issues.createComment({ ...repo, issue_number, body });
    },
    async change(issue_number, { add, remove, close }) {
      const issue = { ...repo, issue_number };
      if (close) await issues.update({ ...issue, state: "closed", state_reason: "completed" });
      // Add and remove single labels. Setting the whole list would undo what someone else changed
      // meanwhile.
      if (add.length > 0) await issues.addLabels({ ...issue, labels: add });
      for (const name of remove) {
        await issues.removeLabel({ ...issue, name }).catch(unlessStatus(404));
      }
    },
  };
}
