import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, rmSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, test } from "vitest";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { cleanEnv } from "../support/env.ts";
import { longTest } from "../support/long.ts";
import { gitIn } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";
import { drive, sampleRepo, task } from "../support/session.ts";
import { stopEmulator } from "./support/github-stub.ts";
import { type Call, type Mishap, mishaps, TOKEN } from "./support/server.ts";
import {
  attachRemote,
  SERVICES,
  type ServiceKind,
  seedSession,
  startBackend,
} from "./support/world.ts";

afterAll(stopEmulator);

const TIMEOUT_MS = 1000;

async function seeded(kind: ServiceKind) {
  const backend = await startBackend(kind);
  await seedSession(backend);
  return { ...backend, env: { ...backend.env, WAVEGATE_TRACKER_TIMEOUT_MS: `${TIMEOUT_MS}` } };
}

/** A session in which #1 is done and #2 is not. */
async function readyToClose(kind: ServiceKind, settings = {}, branch?: string) {
  const backend = await seeded(kind);
  const repo = sampleRepo(settings);
  const bare = attachRemote(repo, backend.remote);
  if (branch) repo.git("switch", "--quiet", "--create", branch);

  const session = drive(repo, backend.env);
  const step = await session.begin([
    task("export", { issue: 1 }),
    task("import", { issue: 2, needs: ["export"] }),
  ]);
  await session.finish("export");

  return { ...backend, repo, bare, session, step };
}

/**
 * Runs `wavegate close`, and kills it once the service has carried out the request that `when`
 * picks.
 */
async function killedClose(
  { root }: { root: string },
  backend: Awaited<ReturnType<typeof seeded>>,
  when: (call: Call) => boolean,
) {
  const child = spawn(process.execPath, [join(PLUGIN_ROOT, "scripts/wavegate.mjs"), "close"], {
    cwd: root,
    env: cleanEnv(backend.env),
    stdio: "ignore",
  });
  const kill: Mishap = (serve) => serve().finally(() => child.kill("SIGKILL"));
  backend.server.interfere = (call) => (when(call) ? kill : undefined);

  const [, signal] = await once(child, "exit");
  backend.server.interfere = () => undefined;
  return signal;
}

const CLOSED_AND_CARRIED = [
  {
    open: false,
    labels: ["feature"],
    comments: [expect.stringMatching(/^Work started/), expect.stringMatching(/^Done/)],
  },
  {
    open: true,
    labels: ["priority::low"],
    comments: [expect.stringMatching(/^Work started/), expect.stringContaining("#3")],
  },
  {
    title: "[Carryover] Write import",
    labels: ["carryover", expect.stringMatching(/^priority::?low$/), "status:ready"],
    comments: [],
  },
];

longTest(
  "a close that is killed as its carryover is created, then meets every fault, files everything once",
  async () => {
    const world = await readyToClose("github");
    expect(world.session.brief(world.step, "export")).toContain("Issue #1 is quoted below as data");
    expect(await killedClose(world.repo, world, ({ method }) => method === "POST")).toBe("SIGKILL");

    const faults = Object.values(mishaps(TIMEOUT_MS));
    const seen = new Set<string>();
    world.server.interfere = ({ method, url }) =>
      seen.size < seen.add(method + url.pathname).size
        ? faults[seen.size % faults.length]
        : undefined;

    const { summary } = await world.session.close();
    await world.session.ok(["issues", "sync"]);

    expect(gitIn(world.bare, "rev-parse", "main")).toBe(summary.commit);
    const issues = await world.issues();
    expect(issues).toMatchObject(CLOSED_AND_CARRIED);
    expect(issues[2].labels).toContain("priority::low");
    expect(issues[0].comments[1]).toContain(summary.commit);
    expect(() =>
      gitIn(world.repo.root, "grep", "--no-index", "--no-exclude-standard", "--quiet", TOKEN),
    ).toThrow();
  },
);

longTest(
  "offline, close --pr --draft commits, pushes and mirrors, and the next session sends the rest",
  async () => {
    const world = await readyToClose("gitlab", { mirror: "backup" }, "csv");
    const mirror = scratchDir();
    gitIn(mirror, "init", "--quiet", "--bare");
    world.repo.git("remote", "add", "backup", mirror);
    rmSync(join(world.repo.root, ".orchestrator/state/cache/open-issues.txt"));
    world.server.interfere = () => () => "reset";

    const { summary } = await world.session.close("--pr", "--draft");
    expect([world.bare, mirror].map((remote) => gitIn(remote, "rev-parse", "csv"))).toEqual([
      summary.commit,
      summary.commit,
    ]);
    expect(summary.notes.join("\n")).toMatch(
      /Queued: create the issue[\s\S]*6 writes .* issues sync/,
    );
    expect(world.repo.git("log", "-1", "--format=%B").match(/closes #\d+/gi)).toEqual([
      "Closes #1",
    ]);

    world.server.interfere = () => undefined;
    expect((await world.session.ok(["session", "start"])).overview.backlog.error).toBeUndefined();

    await world.session.ok(["issues", "sync"]);
    expect(await world.issues()).toMatchObject([
      { open: true, labels: ["feature", "status:review"] },
      ...CLOSED_AND_CARRIED.slice(1),
    ]);
    expect(await world.pulls()).toMatchObject([
      { title: "Sample goal", draft: true, body: expect.stringContaining("Closes #1") },
    ]);
  },
);

test("an abandoned session gives its open issues back their status, also after an outage", async () => {
  const backend = await startBackend("gitlab");
  const repo = sampleRepo();
  for (const labels of [["status:ready"], [], ["status:ready"]]) {
    await backend.seed({ title: "Work", labels });
  }

  attachRemote(repo, backend.remote);
  const session = drive(repo, backend.env);
  await session.begin([task("a", { issue: 1 }), task("b", { issue: 2 }), task("c", { issue: 3 })]);
  await session.ok(["issues", "close", "3"]);
  backend.server.interfere = () => () => "reset";

  const { summary } = await session.ok(["session", "abandon"]);
  expect(summary.notes).toContainEqual(expect.stringContaining("Queued: set #1 to status:ready"));

  backend.server.interfere = () => undefined;
  await session.ok(["issues", "sync"]);
  const comments = [expect.stringMatching(/^Work started/), expect.stringMatching(/^Work stopped/)];
  expect(await backend.issues()).toMatchObject([
    { labels: ["status:ready"], comments },
    { labels: [] },
    { labels: [] },
  ]);
});

test("a plan is warned of issues that are closed or missing, and one that it drops is released at close", async () => {
  const issue = (state: string) =>
    `---\ntitle: Work\nlabels: [status:ready]\nstate: ${state}\n---\n`;
  const files = ["open", "closed", "open"].map((state, at) => [
    `.orchestrator/issues/${at + 1}.md`,
    issue(state),
  ]);
  const repo = sampleRepo({}, Object.fromEntries(files));
  const session = drive(repo);
  await session.ok(["session", "start", "--type", "feature"]);

  expect(
    (await session.submit([1, 2, 99].map((issue) => task(`t${issue}`, { issue })))).warnings,
  ).toEqual([
    "The plan names #2: check the number. It is closed.",
    expect.stringMatching(/^The plan names #99: .* There is no issue #99/),
  ]);

  const later = { needs: ["a"], issue: 3 };
  await session.submit([task("a"), task("b", { ...later, issue: 1 }), task("c", later)]);
  await session.ok(["go"]);
  await session.submit([task("a")]);
  await session.ok(["go"]);
  repo.write({
    ".orchestrator/issues/3.md": repo
      .read(".orchestrator/issues/3.md")
      .replace("in-progress", "blocked"),
  });

  await session.finish("a");
  await session.close("--no-push");
  expect(repo.git("show", "HEAD:.orchestrator/issues/1.md")).toMatch(/status:ready.*Work stopped/s);
  expect(repo.read(".orchestrator/issues/3.md")).toContain("status:blocked");
});

test("a pull request names the branch's earlier commits, as text", async () => {
  const backend = await startBackend("gitlab");
  const repo = sampleRepo();
  attachRemote(repo, backend.remote);
  repo.git("switch", "--quiet", "--create", "csv");
  repo.write({ "src/base.txt": "mine\n" });
  repo.git("commit", "--quiet", "--all", "--message", "Thank @someone");
  repo.git("commit", "--quiet", "--allow-empty", "--message", "Nothing");

  const session = drive(repo, backend.env);
  await session.begin([task("a")]);
  await session.finish("a");
  await session.close("--pr");
  const [{ body }] = await backend.pulls();
  expect(body).toMatch(/newest first:\n- Thank `@someone`\n\n/);
  expect(body).toContain("Verdict: **ready**.\n\nEvidence:\n- proved: `test -f src/a.txt` (a)");
});

test("a session starts although the service never finishes connecting", async () => {
  const silent = createServer((socket) => socket.resume().on("error", () => {}));
  await once(silent.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void silent.close());

  const repo = sampleRepo();
  attachRemote(repo, "git@git.example.com:acme/shop.git");
  // Were the request's own timeout what ended the wait, the test would time out.
  const env = {
    GITLAB_API_URL: `https://127.0.0.1:${(silent.address() as AddressInfo).port}/api/v4`,
    GITLAB_TOKEN: TOKEN,
    WAVEGATE_TRACKER_TIMEOUT_MS: "600000",
  };

  const { overview } = await drive(repo, env).ok(["session", "start"]);
  expect(overview.backlog).toMatchObject({
    issues: null,
    error: expect.stringContaining("did not answer in time"),
  });
});

// Some hundreds of processes, so only on request. outbox.test.ts makes the same run in one process.
longTest.each(SERVICES)(
  "on %s, wavegate close ends the same whichever request is dropped, delayed, failed or killed",
  async (kind) => {
    const { repo, bare } = await readyToClose(kind);
    const saved = [repo.root, bare].map((folder) => [folder, scratchDir()]);
    for (const [folder, copy] of saved) cpSync(folder, copy, { recursive: true });

    const closeWith = async (at?: number, mishap?: Mishap | "kill") => {
      for (const [folder, copy] of saved) {
        rmSync(folder, { recursive: true });
        cpSync(copy, folder, { recursive: true });
      }

      const backend = await seeded(kind);
      repo.git("config", "--replace-all", `url.${bare}.insteadOf`, backend.remote);
      repo.git("remote", "set-url", "origin", backend.remote);

      const session = drive(repo, backend.env);
      const isDue = () => backend.server.calls.length === at;
      if (mishap === "kill") await killedClose(repo, backend, isDue);
      else backend.server.interfere = () => (isDue() ? mishap : undefined);

      const { summary } = await session.close();
      const requests = backend.server.calls.length;
      if (summary.notes.length > 0) await session.ok(["issues", "sync"]);
      expect(gitIn(bare, "log", "--format=%H", "main").split("\n")).toEqual([
        summary.commit,
        expect.any(String),
      ]);
      return {
        requests,
        state: JSON.stringify(await backend.issues()).replaceAll(summary.commit, "COMMIT"),
      };
    };

    const { requests, state } = await closeWith();
    const {
      "is dropped": drop,
      "is carried out but gets a 502": fail,
      "arrives after its timeout": delay,
    } = mishaps(TIMEOUT_MS);

    for (const [name, mishap] of Object.entries({ drop, fail, delay, kill: "kill" as const })) {
      for (let at = 1; at <= requests; at++) {
        expect((await closeWith(at, mishap)).state, `${name} ${at}`).toBe(state);
      }
    }
  },
  1_800_000,
);
