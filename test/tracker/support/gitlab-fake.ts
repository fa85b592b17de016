// GitLab's REST API as its documentation describes it, as far as Wavegate uses it.
import type { IssueNoteSchema, IssueSchema, MergeRequestSchema } from "@gitbeaker/rest";
import { type Backend, manyIssues } from "./backend.ts";
import { type Call, paged, type Reply, startServer, TOKEN } from "./server.ts";

const PATH = "acme/web/shop";
const ID = 77;

type Note = Pick<IssueNoteSchema, "body" | "system" | "created_at">;
type Issue = Pick<
  IssueSchema,
  "id" | "iid" | "title" | "description" | "state" | "web_url" | "created_at" | "updated_at"
> & {
  labels: string[];
  notes: Note[];
};
type MergeRequest = Pick<
  MergeRequestSchema,
  "iid" | "title" | "description" | "source_branch" | "source_project_id" | "draft" | "web_url"
>;

const refuse = (status: number, message: unknown): Reply => ({ status, body: { message } });
const list = (names = "") => names.split(",").filter(Boolean);
const now = () => new Date().toISOString();

/**
 * A line that starts with a quick action is carried out and removed, unless it is in a block of
 * three backticks.
 */
function runQuickActions(text: string, issue: Issue) {
  return text
    .replaceAll("\r", "")
    .replace(
      /^```[^`][\s\S]*?\n```$|^\/(close|label)(?: (.*))?$\n?/gim,
      (found, action, argument) => {
        if (!action) return found;
        if (action.toLowerCase() === "close") issue.state = "closed";
        else issue.labels.push(argument);
        return "";
      },
    );
}

export async function gitlabBackend(): Promise<Backend> {
  const issues: Issue[] = [];
  const requests: MergeRequest[] = [];
  const labels = new Set<string>();
  let extras = false;

  const add = (title: string, names: string[], created_at = now()) => {
    const iid = issues.length + 1;
    const web_url = `https://git.example.com/${PATH}/-/issues/${iid}`;
    issues.push({
      id: 9000 + iid,
      iid,
      title,
      description: "",
      labels: names,
      state: "opened",
      web_url,
      created_at,
      updated_at: created_at,
      notes: [],
    });

    return issues[iid - 1];
  };

  const onIssue = (issue: Issue, route: string, { url, body }: Call): Reply => {
    if (route === "GET /notes") {
      return paged(
        url.searchParams.get("sort") === "asc" ? issue.notes : issue.notes.toReversed(),
        url,
        20,
      );
    }
    if (route === "POST /notes") {
      const note = { body: runQuickActions(body.body, issue), system: false, created_at: now() };
      if (!note.body.trim()) return { status: 202, body: {} };
      issue.notes.push(note);
      return { status: 201, body: note };
    }

    if (route === "PUT ") {
      if (Object.keys(body).length === 0) {
        return refuse(400, "at least one parameter must be provided");
      }

      const kept = body.labels === undefined ? issue.labels : list(body.labels);
      issue.labels = [...new Set([...kept, ...list(body.add_labels)])].filter(
        (name) => !list(body.remove_labels).includes(name),
      );
      if (body.state_event === "close") issue.state = "closed";
      issue.notes.push({ body: "changed the issue", system: true, created_at: now() });
    }

    return { status: 200, body: issue };
  };

  const saveRequest = (
    iid: number,
    source_branch: string,
    { title, description }: Call["body"],
  ): Reply => {
    const web_url = `https://git.example.com/${PATH}/-/merge_requests/${iid}`;
    requests[iid - 1] = {
      iid,
      title,
      description,
      source_branch,
      source_project_id: ID,
      draft: /^draft:/i.test(title),
      web_url,
    };

    return { status: 200, body: requests[iid - 1] };
  };

  const inProject = (route: string, call: Call): Reply => {
    const { url, body } = call;
    const matches = (name: string, ...values: string[]) =>
      !url.searchParams.has(name) || values.includes(url.searchParams.get(name) ?? "");
    const [, verb, iid, rest] = /^(\w+) \/issues\/(\d+)(.*)$/.exec(route) ?? [];
    if (iid) {
      return issues[+iid - 1]
        ? onIssue(issues[+iid - 1], `${verb} ${rest}`, call)
        : refuse(404, "404 Not found");
    }

    const [, request] = /^PUT \/merge_requests\/(\d+)$/.exec(route) ?? [];
    if (request) return saveRequest(+request, requests[+request - 1].source_branch, body);

    switch (route) {
      case "GET ":
        return { status: 200, body: { id: ID, path_with_namespace: PATH } };
      case "GET /issues":
        if (!matches("state", "opened", "closed", "all")) {
          return refuse(400, "state does not have a valid value");
        }
        return paged(
          issues
            .filter(
              (issue) => matches("state", issue.state, "all") && matches("labels", ...issue.labels),
            )
            .reverse(),
          url,
          20,
        );
      case "POST /issues": {
        const issue = add(body.title, list(body.labels));
        issue.description = runQuickActions(body.description ?? "", issue);
        return { status: 201, body: issue };
      }
      case "GET /merge_requests":
        return paged(
          requests.filter((one) => matches("source_branch", one.source_branch)),
          url,
          20,
        );
      case "POST /merge_requests":
        if (!requests.some((one) => one.source_branch === body.source_branch)) {
          return saveRequest(requests.length + 1, body.source_branch, body);
        }
        return refuse(409, ["Another open merge request already exists for this source branch"]);
      case "GET /labels":
        return paged(
          [...labels].map((name) => ({ name })),
          url,
          20,
        );
      case "POST /labels":
        if (labels.has(body.name)) return refuse(409, "Label already exists");
        if (!/^#[\da-f]{6}$/.test(body.color)) {
          return refuse(400, { color: ["must be a valid color code"] });
        }
        labels.add(body.name);
        return { status: 201, body };
      case "GET /milestones":
        return paged(extras ? [{ title: "v2", due_date: "2030-01-31" }] : [], url, 20);
      case "GET /pipelines":
        return paged(
          extras && matches("ref", "main") ? [{ id: 5, status: "failed" }] : [],
          url,
          20,
        );
      case "GET /pipelines/5/jobs": {
        const jobs = [
          { name: "unit", status: "failed", allow_failure: false, web_url: "" },
          { name: "audit", status: "failed", allow_failure: true, web_url: "" },
          { name: "lint", status: "success", allow_failure: false, web_url: "" },
        ];
        return paged(
          jobs.filter(({ status }) => matches("scope", status)),
          url,
          20,
        );
      }
      default:
        return refuse(404, "404 Not Found");
    }
  };

  const server = await startServer((call) => {
    const { method, url, headers, body } = call;
    if (headers["private-token"] !== TOKEN && headers.authorization !== `Bearer ${TOKEN}`) {
      return refuse(401, "401 Unauthorized");
    }

    const [, project, rest] = /^\/api\/v4\/projects\/([^/]+)(.*)$/.exec(url.pathname) ?? [];
    if (project !== `${ID}` && project !== encodeURIComponent(PATH)) {
      return refuse(404, "404 Project Not Found");
    }
    // As for a project that has moved.
    if (project !== `${ID}` && method !== "GET") {
      return refuse(405, "405 Non GET methods are not allowed for moved projects");
    }
    if ((body.title ?? "").length > 255) {
      return refuse(400, { title: ["is too long (maximum is 255 characters)"] });
    }

    return inProject(`${method} ${rest}`, call);
  });

  return {
    server,
    remote: `ssh://git@git.example.com:2222/${PATH}.git`,
    env: { GITLAB_API_URL: `${server.url}/api/v4`, GITLAB_TOKEN: TOKEN },
    async seed({ title, body = "", labels: names = [] }) {
      add(title, names).description = body;
    },
    seedMany(amount) {
      for (const { title, labels: names, created_at } of manyIssues(amount)) {
        add(title, names, created_at);
      }
    },
    async seedExtras() {
      extras = true;
    },
    issues: async () =>
      issues.map(({ title, description, labels: names, state, notes }) => ({
        ...{ title, body: description, labels: names.toSorted(), open: state === "opened" },
        comments: notes.filter(({ system }) => !system).map(({ body }) => body),
      })),
    pulls: async () =>
      requests.map(({ title, description, draft }) => ({
        title: title.replace(/^Draft: /, ""),
        body: description ?? "",
        draft,
      })),
    labels: async () => [...labels].sort(),
  };
}
