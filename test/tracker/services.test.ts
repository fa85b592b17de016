import { afterAll, describe, expect, test } from "vitest";
import { createWrites, pullRequestWrites } from "../../scripts/src/tracker/session-writes.ts";
import { missingLabelWrites } from "../../scripts/src/tracker/taxonomy.ts";
import { stopEmulator } from "./support/github-stub.ts";
import { type Reply, startServer, TOKEN } from "./support/server.ts";
import { OVERVIEW, SERVICES, serviceWorld } from "./support/world.ts";
import { createWrite, PULL } from "./support/writes.ts";

afterAll(stopEmulator);

const TEMPLATES = {
  ".github/pull_request_template.md": "## Checks for github\n",
  ".gitlab/merge_request_templates/Default.md": "## Checks for gitlab\n",
};
const always = (reply: Reply) => () => () => reply;

describe.each(SERVICES)("on %s", (kind) => {
  test("the backlog has milestones, pull requests and failing jobs, and no pull request among its issues", async () => {
    const world = await serviceWorld(kind);
    await world.seed({ title: "Export" });
    await world.seedExtras();

    const tracker = await world.open();
    await tracker.submit(pullRequestWrites(PULL));
    const backlog = await tracker.backlog({ ...OVERVIEW, branch: "main" });
    expect(backlog.error).toBeUndefined();
    expect(backlog).toMatchObject({
      issues: [{ title: "Export" }],
      milestones: [{ title: "v2", due: "2030-01-31" }],
      pull_requests: [{ title: "Add CSV export", branch: "csv", draft: true }],
      ci: { status: "failed", failing_jobs: [{ name: "unit" }] },
    });
    expect((await tracker.backlog({ ...OVERVIEW, branch: "never/pushed" })).ci?.status).toBe(
      "none",
    );
  });

  test("5,000 open issues are all listed, each once", async () => {
    const world = await serviceWorld(kind);
    world.seedMany(5000);
    const issues = await (await world.open()).list({ state: "open" });
    expect(issues.map(({ number }) => number)).toEqual(
      Array.from({ length: 5000 }, (_, at) => 5000 - at),
    );
  });

  test("a backlog that breaks off says so, and still leads with the oldest critical issue", async () => {
    const world = await serviceWorld(kind);
    world.seedMany(500);
    world.server.interfere = ({ url }) =>
      url.searchParams.get("page") === "3" ? () => ({ status: 500 }) : undefined;

    const backlog = await (await world.open()).backlog(OVERVIEW);
    expect(backlog).toMatchObject({
      showing: "50 of at least 201",
      error: expect.stringContaining("Not every issue was read"),
    });
    expect(backlog.issues?.[0].number).toBe(1);
  });

  test.each([
    ["a 503", { status: 503 }],
    ["a login page", { status: 200, body: "<html>Sign in</html>" }],
    ["a 404", { status: 404, body: { message: "Not Found" } }],
  ])("%s is an error or a dated list, never an empty backlog", async (_, reply) => {
    const world = await serviceWorld(kind);
    await world.seed({ title: "Export" });
    const tracker = await world.open({ WAVEGATE_TRACKER_TIMEOUT_MS: "3000" });

    const failing = async () => {
      world.server.interfere = always(reply);
      return tracker.backlog(OVERVIEW).finally(() => (world.server.interfere = () => undefined));
    };

    expect(await failing()).toMatchObject({
      issues: null,
      total: null,
      error: expect.stringContaining("127.0.0.1"),
    });

    await tracker.backlog(OVERVIEW);
    expect(await failing()).toMatchObject({
      issues: [{ title: "Export" }],
      cached_at: expect.stringMatching(/^20/),
      error: expect.any(String),
    });
  });

  test("a pull request uses the template, and a later session updates only its own part", async () => {
    const world = await serviceWorld(kind, TEMPLATES);
    const tracker = await world.open();
    await tracker.submit(pullRequestWrites(PULL));
    await tracker.submit(
      pullRequestWrites({
        ...PULL,
        sessionId: "s2",
        title: "CSV",
        body: "Imports too. Fixes #9",
        closes: [2],
        draft: false,
      }),
    );

    const [pull, ...others] = await world.pulls();
    expect([pull.title, pull.draft, others]).toEqual(["CSV", true, []]);
    expect(pull.body).toMatch(new RegExp(`Imports too[^]*## Checks for ${kind}$`));
    expect(pull.body).not.toContain("Exports CSV");
    expect(pull.body.match(/(closes|fixes) #\d/gi)).toEqual(["Closes #1", "Closes #2"]);
  });

  test("our text runs no quick action, and a long one is cut with a notice", async () => {
    const world = await serviceWorld(kind);
    const tracker = await world.open();
    const body = `Then type\r\n/CLOSE\r\n/label ~x\n~~~\n/close\n~~~\n${"long ".repeat(20_000)}`;
    await tracker.submit([
      ...createWrites({ key: "a", title: "t".repeat(400), body, labels: [] }),
      { key: "b", kind: "comment", issue: 1, body: "/close" },
    ]);

    const [issue] = await world.issues();
    expect(issue).toMatchObject({
      open: true,
      labels: [],
      comments: [expect.stringContaining("`/close`")],
    });
    expect(issue.body).toMatch(/`\/CLOSE`[\s\S]*Cut here: \d+ more characters/);
  });

  test("the taxonomy is created once, beside labels of either spelling", async () => {
    const world = await serviceWorld(kind);
    const tracker = await world.open();
    await tracker.submit([
      { key: "theirs", kind: "label", name: "priority::high", color: "ffffff", description: "" },
    ]);
    await tracker.submit(missingLabelWrites((await tracker.labelNames()) ?? []));
    expect(await world.labels()).toEqual(
      expect.arrayContaining(["priority:low", "status:in-progress", "area:ci", "epic"]),
    );
    expect(await world.labels()).not.toContain("priority:high");
    expect(missingLabelWrites(await world.labels())).toEqual([]);
  });

  test("without a token nothing is sent, the note says how to connect, and the writes wait for one", async () => {
    const world = await serviceWorld(kind);
    const tracker = await world.open({ GITHUB_TOKEN: "", GITLAB_TOKEN: "" });
    expect(await tracker.submit(createWrite("a"))).toMatchObject([{ status: "queued" }]);
    expect(await tracker.backlog(OVERVIEW)).toMatchObject({
      issues: null,
      error: expect.stringContaining("no token"),
    });
    expect([tracker.notes, world.server.calls]).toEqual([
      [expect.stringContaining("auth login")],
      [],
    ]);
    expect(await (await world.open()).sync()).toMatchObject([{ status: "done", number: 1 }]);
  });

  test("a rejected token keeps the writes queued, and is never repeated in a message", async () => {
    const world = await serviceWorld(kind);
    world.server.interfere = always({ status: 401, body: { message: `${TOKEN} has expired` } });
    const tracker = await world.open();
    const outcomes = await tracker.submit(createWrite("a"));
    expect(outcomes).toMatchObject([
      { status: "queued", message: expect.stringContaining("[token] has expired") },
    ]);
    expect(tracker.notes).toEqual([expect.stringContaining("rejects the token")]);
  });

  test("neither a redirect nor a next link takes the token to another host", async () => {
    const world = await serviceWorld(kind);
    const elsewhere = await startServer(() => ({ status: 200, body: [] }));
    world.seedMany(150);

    const tracker = await world.open();
    world.server.interfere = () => async (serve) => {
      const reply = await serve();
      return {
        ...reply,
        headers: { link: reply.headers?.link?.replace(world.server.url, elsewhere.url) ?? "" },
      };
    };

    expect(await tracker.list({ state: "open" })).toHaveLength(150);
    world.server.interfere = always({
      status: 307,
      headers: { location: `${elsewhere.url}/issues` },
    });
    await expect(tracker.list({ state: "open" })).rejects.toThrow("token may not go");
    expect(elsewhere.calls).toEqual([]);
  });
});

test("a transferred GitHub issue is refused, not mistaken for the one that has its new number", async () => {
  const world = await serviceWorld("github");
  for (const title of ["Unrelated", "Transferred"]) await world.seed({ title });
  world.server.interfere = ({ url }) =>
    url.pathname.endsWith("/issues/2")
      ? () => ({ status: 301, headers: { location: "1" } })
      : undefined;

  const outcomes = await (await world.open()).submit([{ key: "a", kind: "close", issue: 2 }]);
  expect(outcomes).toMatchObject([
    { status: "refused", message: expect.stringContaining("transferred") },
  ]);
  expect(world.server.writes()).toEqual([]);
});

test("labels that GitHub drops silently are reported", async () => {
  const world = await serviceWorld("github");
  world.server.interfere = (call) => void delete call.body.labels;
  const outcomes = await (await world.open()).submit(
    createWrites({ key: "a", title: "A", body: "", labels: ["bug"] }),
  );
  expect(outcomes).toMatchObject([
    { status: "done", message: expect.stringContaining("labels were not kept: bug") },
  ]);
});
