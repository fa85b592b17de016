import { createHmac } from "node:crypto";
import { existsSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { queuedEvents, SEND_EVENT } from "../../scripts/src/hooks/event-log/webhook-queue.ts";
import { maskCommand } from "../../scripts/src/secrets/mask-command.ts";
import { lockHolder } from "../../scripts/src/store/lock.ts";
import { SECRETS } from "../secrets/samples.ts";
import { CONVERSATION, hookClient } from "../support/hook.ts";
import { makeRepo } from "../support/repo.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { hooksIn, loggedEvents, project } from "./support.ts";

const LOG = ".orchestrator/state/events.jsonl";

test("events and objections are logged, allowed calls are not, and git status stays as it was", async () => {
  const repo = makeRepo();
  const hooks = hooksIn(repo.root);
  await hooks.bash("git status");
  expect(repo.has(".orchestrator")).toBe(false);

  await hooks.send("SessionStart", { source: "startup" });
  await hooks.stranger("x").send("SubagentStart");
  await hooks.send("PostToolBatch", {
    tool_calls: [{ tool_name: "Read", tool_response: "private" }],
  });
  await hooks.send("CwdChanged", { old_cwd: "/a", new_cwd: "/b" });
  await hooks.bash(`GH_TOKEN=${SECRETS.github} git push --force`);
  await hooks.write(".orchestrator/policy/blocked-commands.json");
  await hooks.stranger("x").send("SubagentStop", { last_assistant_message: "private" });
  await hooks.send("Stop");

  expect(loggedEvents(repo.root)).toMatchObject([
    {
      event: "orchestrator.session.started",
      session_id: CONVERSATION,
      timestamp: expect.stringMatching(/^\d{4}-.*Z$/),
    },
    { event: "orchestrator.agent.started", agent: "general-purpose", agent_id: "x" },
    { event: "orchestrator.tool.batch", tools: ["Read"] },
    { event: "orchestrator.cwd.changed", from: "/a", to: "/b" },
    {
      event: "orchestrator.destructive_guard.blocked",
      command: "GH_TOKEN=[secret] git push --force",
    },
    { event: "orchestrator.destructive_guard.asked", rule: "policy-file" },
    { event: "orchestrator.agent.stopped" },
    { event: "orchestrator.session.stopped" },
  ]);
  expect(repo.read(LOG)).not.toContain("private");
  expect(repo.git("status", "--porcelain")).toBe("");
});

test.each([
  ["outside a repository", () => scratchDir()],
  ["with persistence: false", () => project({ persistence: "false" })],
])("nothing is logged %s", async (_, makeRoot) => {
  const root = makeRoot();
  await hooksIn(root).send("SessionStart");
  await hooksIn(root).bash("git reset --hard");
  expect(existsSync(join(root, ".orchestrator"))).toBe(false);
});

test.each([
  [true, 2, 1],
  [false, 0, 2],
])("with rotation %s, four full logs leave %i backups", async (enabled, backups, lines) => {
  const root = project(
    {},
    {
      "CLAUDE.md": `## Session Config\nevents-rotation:\n  enabled: ${enabled}\n  max-size-mb: 1\n  max-backups: 2\n`,
    },
  );

  for (let round = 0; round < 4; round++) {
    writeFiles(root, { [LOG]: `${JSON.stringify({ filler: "x".repeat(1024 * 1024) })}\n` });
    await hooksIn(root).send("Stop");
    await new Promise((resolve) => setTimeout(resolve, 2));
  }

  expect(
    readdirSync(join(root, ".orchestrator/state")).filter((name) =>
      /^events\..+\.jsonl$/.test(name),
    ),
  ).toHaveLength(backups);
  expect(loggedEvents(root)).toHaveLength(lines);
});

describe("masking", () => {
  test.each([
    "DB_PASSWORD=% ./run",
    "export API_KEY='two %'",
    "curl -H 'Authorization: Basic %' x",
    'curl -H "X-Api-Key: %" x',
    "curl -u me:% x",
    "curl 'x?a=1&access_token=%&b=2'",
    `curl -d '{"password": "%"}' x`,
    'curl -d "{\\"secret\\":\\"%\\"}" x',
    "git push https://me:p@%@example.com/x",
    "mysql -u root -p% shop",
    "docker login -u me -p %",
    "tool --client-secret %",
    "aws configure set aws_secret_access_key %",
  ])("takes the credential out of %s", (form) => {
    expect(maskCommand(form.replace("%", "hunter2"))).not.toContain("hunter2");
  });

  test("takes out every kind of token that the gate knows, also across the cut", () => {
    for (const secret of Object.values(SECRETS)) {
      const part = secret.split("\n")[1] ?? secret.replace(/@.*/, "").slice(-10);
      expect(maskCommand(`echo ${secret}`)).not.toContain(part);
    }
    expect(maskCommand(`${"x ".repeat(240)}${SECRETS.github}`)).not.toContain("ghp_");
  });

  test.each([
    "git push -u origin main",
    "mkdir -p src/auth && rm -rf keys",
    "git commit --author=me",
  ])("leaves %s alone", (command) => {
    expect(maskCommand(command)).toBe(command);
  });
});

describe("the webhook", () => {
  /** Answers with each status in turn, then with 200. A status may be a promise. */
  async function receiver(...statuses) {
    const requests = [];
    const server = createServer(async (request, response) => {
      requests.push({ url: request.url, headers: request.headers, body: await text(request) });
      response.writeHead((await statuses.shift()) ?? 200, { location: "/moved" }).end();
    });
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => server.close().closeAllConnections());

    const url = `http://127.0.0.1:${server.address().port}`;
    return {
      url,
      requests,
      env: { WAVEGATE_WEBHOOK_URL: `${url}/in`, WAVEGATE_WEBHOOK_SECRET: "shared" },
    };
  }

  test("gets signed events from a process that no hook waits for", async () => {
    let answer: (status: number) => void;
    const { requests, env } = await receiver(
      new Promise((resolve) => {
        answer = resolve;
      }),
    );

    const root = project();
    const hooks = hookClient(root, CONVERSATION, env);
    await hooks.bash("git reset --hard");
    expect(requests).toEqual([]);

    await hooks.send("Stop");
    expect(queuedEvents(root)).toHaveLength(2);

    answer(200);
    await vi.waitFor(
      () =>
        expect([
          queuedEvents(root),
          lockHolder(join(root, ".orchestrator/state/locks/webhook")),
        ]).toEqual([[], undefined]),
      60_000,
    );

    expect(requests.map(({ body }) => JSON.parse(body))).toMatchObject([
      {
        event_type: "orchestrator.destructive_guard.blocked",
        source: "wavegate",
        payload: { rule: "git-reset-hard" },
      },
      { event_type: "orchestrator.session.stopped" },
    ]);

    const [{ headers, body }] = requests;
    expect(headers["x-wavegate-signature-256"]).toBe(
      `sha256=${createHmac("sha256", "shared").update(body).digest("hex")}`,
    );
    expect(JSON.stringify(requests)).not.toContain("shared");
  });

  test("keeps an event while the receiver is down, and follows no redirect", async () => {
    const { requests, env } = await receiver(503, 307);
    const root = project();
    const hooks = hooksIn(root, env);
    await hooks.bash("git reset --hard");
    await hooks.send(SEND_EVENT);
    expect(queuedEvents(root)).toHaveLength(1);

    await hooks.send(SEND_EVENT);
    expect(queuedEvents(root)).toEqual([]);
    expect(requests.map(({ url }) => url)).toEqual(["/in", "/in"]);
    expect(requests[1].headers["x-wavegate-delivery"]).toBe(
      requests[0].headers["x-wavegate-delivery"],
    );
  });

  test("speaks to a receiver that was set up with the CLANK variables", async () => {
    const { url, requests } = await receiver();
    const hooks = hooksIn(project(), { CLANK_EVENT_URL: `${url}/`, CLANK_EVENT_SECRET: "old" });
    await hooks.bash("git reset --hard");
    await hooks.send(SEND_EVENT);
    expect(requests).toMatchObject([
      { url: "/api/webhooks/events", headers: { authorization: "Bearer old" } },
    ]);
  });

  test("is off without a secret", async () => {
    const root = project();
    await hooksIn(root, { WAVEGATE_WEBHOOK_URL: (await receiver()).url }).bash("git reset --hard");
    expect(queuedEvents(root)).toEqual([]);
  });
});
