import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { ElicitRequestSchema } from "@modelcontextprotocol/sdk/types.js";
import { expect, onTestFinished, test } from "vitest";
import { PLUGIN_ROOT, wavegate } from "../support/cli.ts";
import { cleanEnv } from "../support/env.ts";
import { gitIn } from "../support/repo.ts";
import { scratchDir } from "../support/scratch.ts";
import { committedFiles, sampleRepo, task } from "../support/session.ts";

const LAUNCHER = join(PLUGIN_ROOT, "scripts", "wavegate.mjs");

/** The SDK's client on the real server. With `user`, it can put questions to one. */
async function connect(root: string, user?: (question: string) => "accept" | "decline") {
  const client = new Client(
    { name: "test", version: "1" },
    { capabilities: user ? { elicitation: {} } : {} },
  );

  if (user) {
    client.setRequestHandler(ElicitRequestSchema, ({ params }) => ({
      action: user(params.message),
    }));
  }

  // The client reports here any line of standard output that is not protocol.
  const faults: Error[] = [];
  client.onerror = (fault) => faults.push(fault);
  const env = cleanEnv() as Record<string, string>;
  await client.connect(
    new StdioClientTransport({ command: "node", args: [LAUNCHER, "mcp", root], env }),
  );
  onTestFinished(async () => {
    await client.close();
    expect(faults).toEqual([]);
  });

  async function call(name: string, input: Record<string, unknown> = {}, options = {}) {
    const { content, structuredContent, isError } = await client.callTool(
      { name, arguments: input },
      undefined,
      options,
    );
    const data = JSON.parse((content as { text: string }[])[0].text);
    expect(structuredContent).toEqual(data);
    expect(Boolean(isError)).toBe("error" in data);
    return data;
  }

  return { client, call };
}

test("a client takes a session from start to a pushed commit, one task at a time", async () => {
  const repo = sampleRepo({ review: "wave", enforcement: "strict" });
  const remote = repo.addRemote();
  const { call } = await connect(repo.root);
  expect(await call("status")).toMatchObject({ status: "idle" });
  expect(await call("start", { type: "feature" })).toMatchObject({
    action: "plan",
    plan_schema: { required: ["goal", "tasks"] },
  });

  const invalid = await call("plan", { plan: "goal: Two files\ntasks:\n  - id: a\n" });
  expect(invalid.error).toMatchObject({
    code: "invalid-plan",
    hint: expect.stringContaining("`plan`"),
  });

  const planned = await call("plan", {
    plan: { goal: "Two files", tasks: [task("a"), task("b")] },
  });
  expect(planned.action).toBe("await-approval");
  expect((await call("next")).action).toBe("await-approval");

  expect((await call("go")).tasks).toMatchObject([
    { id: "a", agent: "coordinator", brief: expect.stringContaining("Write src/a.txt.") },
  ]);
  expect(await call("scope", { paths: ["src/a.txt", "src/b.txt", "../a.txt"] })).toEqual({
    ok: false,
    allowed: ["src/a.txt"],
    outside: ["src/b.txt", "../a.txt"],
  });

  await call("report", { task: "a", status: "done" });
  expect((await call("next")).tasks).toMatchObject([
    { id: "a", brief: expect.stringContaining("last attempt failed") },
  ]);

  repo.write({ "src/a.txt": "a\n" });
  await call("report", { task: "a", status: "done" });
  expect((await call("next")).tasks).toMatchObject([{ id: "b" }]);

  await call("report", {
    task: "b",
    status: "blocked",
    note: "It needs a helper.",
    paths: ["src/helper.txt"],
  });

  const { question } = await call("next");
  expect(question.text).toContain("src/helper.txt");
  expect((await call("answer", { question: question.id, choice: "widen" })).tasks).toMatchObject([
    { id: "b" },
  ]);

  repo.write({ "src/b.txt": "b\n", "src/helper.txt": "helper\n".repeat(30) });
  await call("report", { task: "b", status: "done" });
  expect(await call("scope", { since: "HEAD" })).toMatchObject({ ok: true });

  const [review] = (await call("next")).tasks;
  expect(review).toMatchObject({ kind: "review", agent: "coordinator" });

  await call("report", {
    task: review.id,
    status: "done",
    findings: '{"criteria":[],"findings":[]}',
  });
  expect((await call("next")).action).toBe("close");

  const { action, summary } = await call("close", { message: "Add two files" });
  expect(action).toBe("done");
  expect(summary.notes).toContain("With no subagents, the coordinator reviewed its own work.");
  expect(committedFiles(repo)).toEqual(["src/a.txt", "src/b.txt", "src/helper.txt"]);
  expect(gitIn(remote, "log", "-1", "--format=%s")).toBe("Add two files");
});

test("go, answer and close are marked as the user's, and wait for a client that can ask", async () => {
  const repo = sampleRepo();
  const asked: string[] = [];
  let reply: "accept" | "decline" = "decline";
  const { client, call } = await connect(repo.root, (question) => {
    asked.push(question);
    return reply;
  });
  const { tools } = await client.listTools();
  const marked = tools.filter(({ annotations }) => annotations?.destructiveHint);

  expect(marked.map(({ name }) => name)).toEqual(["go", "answer", "close"]);
  for (const { description } of marked) expect(description).toMatch(/^Needs the user/);

  await call("start");
  await call("plan", { plan: { goal: "One file", tasks: [task("a")] } });
  const abandon = { question: "unfinished", choice: "abandon" };
  for (const [name, input] of [["go"], ["close"], ["answer", abandon]] as const) {
    expect((await call(name, input)).error.code).toBe("declined");
  }

  expect(asked[0]).toContain("test -f src/a.txt");
  expect((await call("status")).status).toBe("planning");

  reply = "accept";
  expect((await call("go")).action).toBe("dispatch");
});

test("the gate and the scope check work without a session, and errors carry code, message and hint", async () => {
  const repo = sampleRepo();
  const { call } = await connect(repo.root);
  repo.write({ "src/base.txt": "BROKEN\n", "stray.txt": "" });

  const news: string[] = [];
  const gate = await call("gate", {}, { onprogress: ({ message }) => news.push(message) });
  expect(gate).toMatchObject({ passed: false, test: { status: "fail" } });
  expect(news).toContain("test started");
  expect(await call("scope", { allowed: ["src/**"], since: "HEAD" })).toMatchObject({
    outside: ["stray.txt"],
  });

  const refusals = [
    ["next", {}, "no-session", /No session/],
    ["report", { task: "a", status: "finished" }, "usage", /status: .*"done"/],
    ["gate", { command: "echo" }, "usage", /"command"/],
    ["gate", { only: ["tset"] }, "usage", /no check named "tset"/],
    ["scope", { allowed: ["../up"] }, "bad-path", /allowed\[0\]/],
    ["close", { push: false, pull_request: "draft" }, "usage", /needs the push/],
    ["stats", {}, "usage", /status/],
  ] as const;

  for (const [name, input, code, message] of refusals) {
    const { error } = await call(name, input);
    expect(error, name).toMatchObject({
      code,
      message: expect.stringMatching(message),
      hint: expect.any(String),
    });
  }
});

test("the server survives a line that is no message, ends with its input, and keeps faults off standard output", async () => {
  const cwd = scratchDir();
  const served = await wavegate(["mcp"], {
    cwd,
    input: 'nonsense\n{"jsonrpc":"2.0","id":1,"method":"ping"}\n',
  });
  expect(served).toMatchObject({
    code: 0,
    json: { id: 1, result: {} },
    stderr: expect.stringContaining("JSON"),
  });

  const refused = await wavegate(["mcp", "missing"], { cwd });
  expect(refused).toMatchObject({
    code: 1,
    stdout: "",
    stderr: expect.stringContaining("not a folder"),
  });
});

test("no other command loads the SDK", async () => {
  const loadsSdk = async (...args: string[]) => {
    const coverage = scratchDir();
    await wavegate(args, { cwd: coverage, env: { NODE_V8_COVERAGE: coverage } });
    const { result } = JSON.parse(readFileSync(join(coverage, readdirSync(coverage)[0]), "utf8"));
    const files = result
      .filter(({ url }) => url.startsWith("file:"))
      .map(({ url }) => new URL(url));

    return files.some((file) =>
      /notifications\/initialized|\$ZodType/.test(readFileSync(file, "utf8")),
    );
  };
  // The help loads every command's file.
  expect([await loadsSdk("--help"), await loadsSdk("mcp")]).toEqual([false, true]);
});
