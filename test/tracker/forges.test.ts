// How real projects differ from the plain case. Every service here is a server on loopback.
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import { DEFAULT_CONFIG } from "../../scripts/src/config/session-config.ts";
import { openTracker } from "../../scripts/src/tracker/open-tracker.ts";
import { findRemote } from "../../scripts/src/tracker/remote/find-remote.ts";
import { PLUGIN_ROOT, runProgram, wavegate } from "../support/cli.ts";
import { gitIn, makeRepo } from "../support/repo.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { drive, sampleRepo, task } from "../support/session.ts";
import { stopEmulator } from "./support/github-stub.ts";
import { startServer, TOKEN } from "./support/server.ts";
import { attachRemote, SERVICES, serviceWorld } from "./support/world.ts";

afterAll(stopEmulator);

test("a host is GitHub or GitLab only where something says so", async () => {
  const HOME = scratchDir({
    ".ssh/config": "Include conf.d/*\nHost git.acme.test\n  HostName 10.0.0.5\n",
    ".ssh/conf.d/work":
      "Host work other\n  Hostname ssh.github.com\nHost bb\n  HostName bitbucket.org\n",
  });
  const repo = makeRepo({});
  repo.git("remote", "add", "origin", "x");

  // Opening a tracker sends nothing.
  const found = {};
  const expected = {
    "git@work:a/b": "github github.com",
    "git@github.com-work:a/b": "github github.com",
    "git@gitlab_home:a/b": "gitlab gitlab.com",
    "git@acme.ghe.com:a/b": "github acme.ghe.com",
    "https://gitlab.acme.test/a/b": "gitlab gitlab.acme.test",
    "git@git.acme.test:a/b": "gitlab git.acme.test",
    "git@bb:a/b": "local bitbucket.org",
    "https://dev.azure.com/a/b/_git/c": "local dev.azure.com",
    "https://codeberg.org/a/b": "local codeberg.org",
    "https://git.unknown.test/a/b": "local git.unknown.test",
  };
  for (const url of Object.keys(expected)) {
    repo.git("remote", "set-url", "origin", url);
    const env = { HOME, PATH: HOME, GITLAB_HOST: "git.acme.test" };
    const { kind, notes } = await openTracker(repo.root, DEFAULT_CONFIG, env);
    found[url] = `${kind} ${(await findRemote(repo.root, env)).host}`;
    if (kind !== "gitlab") expect(notes.join()).not.toContain("GITLAB_TOKEN");
    if (kind === "local") expect(notes.join()).toContain("kept in the repository");
  }
  expect(found).toEqual(expected);
});

describe.each(SERVICES)("on %s", (kind) => {
  test("the team's own status stays, and ours follows the project's spelling", async () => {
    const world = await serviceWorld(kind);
    await world.seed({ title: "A", labels: ["status: needs-design", "status::ready"] });
    const tracker = await world.open();
    await tracker.submit([
      { key: "l", kind: "label", name: "status::in-progress", color: "ffffff", description: "" },
      { key: "s", kind: "status", issue: 1, status: "in-progress" },
    ]);
    expect((await world.issues())[0].labels).toEqual([
      "status: needs-design",
      "status::in-progress",
    ]);
  });

  test("a 502 that was applied makes one issue, though the list lags", async () => {
    const world = await serviceWorld(kind);
    let visibleAt = 0;
    world.server.interfere = ({ method, url }) => {
      if (!url.pathname.endsWith("/issues")) return undefined;
      if (method === "GET")
        return Date.now() < visibleAt ? () => ({ status: 200, body: [] }) : undefined;
      return async (serve) => {
        await serve();
        visibleAt = Date.now() + 1000;
        return { status: 502, body: "Bad Gateway" };
      };
    };

    const tracker = await world.open({ WAVEGATE_TRACKER_TIMEOUT_MS: "1500" });
    await tracker.submit([{ key: "k", kind: "create", title: "Once", body: "", labels: [] }]);
    expect(await world.issues()).toHaveLength(1);
  });

  test("a protected branch offers a pull request, which `pr create` opens", async () => {
    const world = await serviceWorld(kind);
    const repo = sampleRepo();
    const bare = attachRemote(repo, world.remote);
    const refusal =
      'grep -q " refs/heads/main$" || exit 0; echo "GH006: Protected branch update failed"; exit 1';
    writeFiles(bare, { "hooks/pre-receive": `#!/bin/sh\n${refusal}\n` });
    chmodSync(join(bare, "hooks/pre-receive"), 0o755);

    const cli = drive(repo, world.env);
    await cli.begin([task("a")]);
    await cli.finish("a");
    expect((await cli.close()).summary.push.hint).toMatch(/main is protected.* pr create$/);

    const { push } = await cli.ok(["pr", "create"]);
    expect(gitIn(bare, "rev-parse", push.branch)).toBe(repo.git("rev-parse", "HEAD"));
    expect(await world.pulls()).toHaveLength(1);
  });
});

test("a fine-grained token's 403 from Checks loses no commit status", async () => {
  const world = await serviceWorld("github");
  await world.seedExtras();
  world.server.interfere = ({ url }) =>
    /check-runs|actions/.test(url.pathname)
      ? () => ({
          status: 403,
          body: { message: "Resource not accessible by personal access token" },
        })
      : undefined;

  const service = await (await world.open()).service();
  expect(await service.ci("main")).toEqual({
    status: "passed",
    failing_jobs: [],
    unread: "checks",
  });
});

test.skipIf(process.platform === "win32")(
  "glab is asked to renew a token that has expired",
  async () => {
    const world = await serviceWorld("gitlab");
    const PATH = scratchDir({
      glab: `#!/bin/sh\ncase "$1 $5" in auth*) : > "$0.new" ;; *invalid) ;; *) [ -f "$0.new" ] && echo ${TOKEN} || echo old ;; esac\n`,
    });
    chmodSync(join(PATH, "glab"), 0o755);

    expect(await (await world.open({ PATH, GITLAB_TOKEN: "" })).list({ state: "open" })).toEqual(
      [],
    );
    expect(existsSync(join(PATH, "glab.new"))).toBe(true);
  },
);

/** A fork with a pushed branch, and a service that answers by `routes`. */
async function forkOn(kind: "github" | "gitlab", routes: (call) => unknown) {
  const server = await startServer((call) => ({ status: 200, body: routes(call) ?? [] }));
  const repo = sampleRepo();
  attachRemote(repo, `git@${kind}.com:me/shop.git`);
  repo.git("remote", "add", "upstream", `git@${kind}.com:acme/shop.git`);
  repo.git("update-ref", "refs/remotes/upstream/main", "HEAD");
  repo.git("switch", "-qc", "topic");
  repo.git("commit", "--allow-empty", "-m", "Add it\n\nCloses #1");

  const env =
    kind === "github"
      ? { GITHUB_API_URL: server.url, GITHUB_TOKEN: TOKEN }
      : { GITLAB_API_URL: `${server.url}/api/v4`, GITLAB_TOKEN: TOKEN };
  return {
    server,
    pr: async (...args: string[]) =>
      (await wavegate(["pr", ...args], { cwd: repo.root, env })).json,
  };
}

test("on GitHub a fork's request goes upstream, and its threads are answered once", async () => {
  const pulls = [];
  const said = [{ author: { login: "reviewer" }, body: "Why?" }];
  const { server, pr } = await forkOn("github", ({ method, url, body }) => {
    if (url.pathname === "/repos/acme/shop/pulls") {
      if (method === "POST")
        pulls.push({ ...body, number: 7, head: { ref: "topic" }, html_url: "u" });
      return method === "POST" ? pulls[0] : pulls;
    }
    if (url.pathname.endsWith("/check-runs")) {
      return { total_count: 1, check_runs: [{ name: "unit", conclusion: "failure" }] };
    }
    if (url.pathname.endsWith("/status")) return { statuses: [] };
    if (url.pathname !== "/graphql") return undefined;
    if (body.query.startsWith("mutation"))
      return { data: said.push({ author: null, body: body.variables.body }) };

    const thread = (id, isResolved) => ({
      id,
      isResolved,
      path: "a.js",
      line: 3,
      comments: { nodes: said },
    });
    const reviewThreads = { pageInfo: {}, nodes: [thread("T1", false), thread("T2", true)] };
    return { data: { repository: { pullRequest: { reviewThreads } } } };
  });

  await pr("create");
  expect(server.writes()[0].body).toMatchObject({ head: "me:topic", base: "main" });
  expect(pulls[0].body).not.toContain("Closes");
  expect((await pr("feedback")).items.map(({ id }) => id)).toEqual(["T1", "unit"]);

  expect((await pr("reply", "T1", "--body", "Because, @all")).replied).toBe(true);
  expect((await pr("reply", "T1", "--body", "Because")).replied).toBe(false);
  expect(said[1].body).toContain("`@all`");
  expect((await pr("feedback")).items.map(({ id }) => id)).toEqual(["unit"]);
});

test("on GitLab a fork's request is made in the fork and read upstream", async () => {
  const requests = [];
  const note = { author: { username: "reviewer" }, body: "Why?", resolvable: true };
  const { server, pr } = await forkOn("gitlab", ({ method, url, body }) => {
    const route = `${method} ${url.pathname.replace("/api/v4/projects/", "")}`;
    if (route === "POST 1/merge_requests") requests.push({ ...body, iid: 7, source_project_id: 1 });
    return {
      "GET me%2Fshop": { id: 1 },
      "GET acme%2Fshop": { id: 2 },
      "POST 1/merge_requests": requests[0],
      "GET 2/merge_requests": requests,
      "GET 2/merge_requests/7/discussions": [
        {
          id: "open",
          notes: [{ ...note, resolved: false, position: { new_path: "a.js", new_line: 3 } }],
        },
        { id: "done", notes: [{ ...note, resolved: true }] },
        { id: "plain", notes: [{ ...note, resolvable: false }] },
      ],
    }[route];
  });

  await pr("create");
  expect(requests).toMatchObject([{ source_branch: "topic", target_project_id: 2 }]);
  expect((await pr("feedback")).items).toMatchObject([{ id: "open", path: "a.js", line: 3 }]);
  await pr("reply", "open", "--body", "Because");
  expect(server.writes().at(-1).url.pathname).toMatch(
    /2\/merge_requests\/7\/discussions\/open\/notes$/,
  );
});

test.skipIf(process.platform === "win32")(
  "the GitLab story pushes with the project's token",
  async () => {
    const server = await startServer(() => ({
      status: 401,
      headers: { "www-authenticate": "Basic" },
    }));
    const repo = sampleRepo();
    const withJobToken = server.url.replace("://", "://gitlab-ci-token:job@");
    repo.git("remote", "add", "origin", `${withJobToken}/a/b.git`);
    repo.git("config", `url.${withJobToken}.insteadOf`, server.url);
    repo.git("config", `credential.${server.url}.helper`, "!f() { echo password=job; }; f");

    const template = parse(
      readFileSync(join(PLUGIN_ROOT, "templates/autopilot/gitlab-story.yml"), "utf8"),
    );
    const lines = template[".wavegate-story"].script.filter((line) =>
      /set-url|credential/.test(line),
    );
    await runProgram("sh", ["-c", `${lines.join("\n")}\ngit push origin HEAD`], {
      cwd: repo.root,
      env: { CI_PROJECT_URL: `${server.url}/a/b`, GITLAB_TOKEN: TOKEN },
    });

    const sent = server.calls.map(({ headers }) => atob(headers.authorization?.slice(6) ?? ""));
    expect(sent.at(-1)).toBe(`oauth2:${TOKEN}`);
    expect(sent.join()).not.toContain("job");
  },
);
