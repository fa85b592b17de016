// The emulator does the work. The stub in front adds what it lacks: the /api/v3 root, the token
// check, pull requests in the issue list, commit statuses, and the refusal of long bodies and of a
// second pull request.
import { createEmulator, type Emulator } from "emulate";
import { type Backend, manyIssues } from "./backend.ts";
import { type Call, paged, type Reply, startServer, TOKEN } from "./server.ts";

let emulator: Promise<Emulator> | undefined;
let repos = 0;

export async function stopEmulator() {
  await (await emulator)?.close();
  emulator = undefined;
}

const invalid = (message: string): Reply => ({
  status: 422,
  body: { message: "Validation Failed", errors: [{ message }] },
});

export async function githubBackend(): Promise<Backend> {
  emulator ??= createEmulator({
    service: "github",
    port: 0,
    seed: { github: { users: [{ login: "acme" }] } },
  });

  const origin = `http://127.0.0.1:${new URL((await emulator).url).port}`;
  const name = `shop-${++repos}`;
  const repo = `/repos/acme/${name}`;

  // A token for each repository, since the emulator counts requests by token.
  const forward = (method: string, path: string, body?: object) =>
    fetch(origin + path, {
      method,
      headers: { authorization: `token ${name}` },
      body: body && JSON.stringify(body),
    });

  const api = async (method: string, path: string, body?: object) => {
    const response = await forward(method, path, body);
    if (!response.ok) throw new Error(`${method} ${path}: ${await response.text()}`);
    return response.json();
  };

  await api("POST", "/user/repos", { name, auto_init: true });
  let many: ReturnType<typeof manyIssues> | undefined;
  let statuses: object[] = [];

  const server = await startServer(async ({ method, url, headers, body }: Call) => {
    if (headers.authorization !== `token ${TOKEN}`) {
      return { status: 401, body: { message: "Bad credentials" } };
    }
    if (!url.pathname.startsWith("/api/v3/")) {
      return { status: 404, body: { message: "Not Found" } };
    }

    const path = url.pathname.slice("/api/v3".length);
    const route = `${method} ${path.replace(repo, "")}`;
    if ((body.body ?? "").length > 65_536) {
      return invalid("body is too long (maximum is 65536 characters)");
    }
    if ((body.title ?? "").length > 256) {
      return invalid("title is too long (maximum is 256 characters)");
    }
    if (/^GET \/commits\/.+\/status$/.test(route)) {
      return { status: 200, body: { statuses: route.includes("/main/") ? statuses : [] } };
    }
    if (route === "GET /issues" && many) {
      const label = url.searchParams.get("labels");
      const matching = many.filter(({ labels }) => !label || labels.includes(label)).reverse();
      return paged(
        matching.map((issue) => ({ ...issue, state: "open", html_url: "" })),
        url,
        30,
      );
    }

    const pulls = /^(GET \/issues|POST \/pulls)$/.test(route)
      ? await api("GET", `${repo}/pulls`)
      : [];
    if (route === "POST /pulls" && pulls.some(({ head }) => head.ref === body.head)) {
      return invalid(`A pull request already exists for acme:${body.head}.`);
    }

    const response = await forward(method, path + url.search, /^P/.test(method) ? body : undefined);
    const reply = {
      status: response.status,
      headers: { link: response.headers.get("link") ?? "" },
    };
    const data = response.status === 204 ? undefined : await response.json();
    if (route !== "GET /issues" || !response.ok || url.searchParams.has("page")) {
      return { ...reply, body: data };
    }

    return {
      ...reply,
      body: [...pulls.map((pull) => ({ ...pull, pull_request: { url: pull.url } })), ...data],
    };
  });

  const named = (labels: { name: string }[]) => labels.map((label) => label.name).sort();
  return {
    server,
    remote: `git@github.com:acme/${name}.git`,
    env: { GITHUB_API_URL: `${server.url}/api/v3`, GITHUB_TOKEN: TOKEN },
    seed: (issue) => api("POST", `${repo}/issues`, issue),
    seedMany(amount) {
      many = manyIssues(amount);
    },
    async seedExtras() {
      await api("POST", `${repo}/milestones`, { title: "v2", due_on: "2030-01-31T00:00:00Z" });
      const head_sha = (await api("GET", `${repo}/branches/main`)).commit.sha;
      await api("POST", `${repo}/check-runs`, {
        name: "unit",
        head_sha,
        status: "completed",
        conclusion: "failure",
      });
      statuses = [{ context: "lint", state: "success", target_url: null }];
    },
    async issues() {
      const issues = (await api("GET", `${repo}/issues?state=all&per_page=100`)).sort(
        (a, b) => a.number - b.number,
      );
      return Promise.all(
        issues.map(async ({ number, title, body, labels, state }) => ({
          ...{ title, body: body ?? "", labels: named(labels), open: state === "open" },
          comments: (await api("GET", `${repo}/issues/${number}/comments?per_page=100`)).map(
            (comment) => comment.body,
          ),
        })),
      );
    },
    pulls: async () =>
      (await api("GET", `${repo}/pulls`)).map(({ title, body, draft }) => ({ title, body, draft })),
    labels: async () => named(await api("GET", `${repo}/labels?per_page=100`)),
  };
}
