import { expect, test } from "vitest";
import { wavegate } from "../support/cli.ts";
import { longTest } from "../support/long.ts";
import { gitIn, makeRepo } from "../support/repo.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { committedFiles, drive, idsOf, localIssues, sampleRepo, task } from "../support/session.ts";

test("a session runs from discovery to one pushed commit, and a false claim is carried over", async () => {
  const repo = sampleRepo();
  const remote = repo.addRemote();
  const session = drive(repo);
  await session.ok([
    "issues",
    "create",
    "--title",
    "Wanted",
    "--body",
    "- [ ] It works",
    "--label",
    "priority:high",
  ]);

  const started = await session.ok(["session", "start", "--type", "feature"]);
  expect(started).toMatchObject({
    action: "plan",
    recommendation: { issues: [1] },
    overview: { git: { branch: "main" } },
  });
  expect(started.bootstrap).toContain("bootstrap --session-command");

  const scout = { id: "scout", title: "Look", role: "discovery" };
  const planned = await session.submit([
    scout,
    task("a", { issue: 1, accept: [{ run: "test -f src/a.txt", covers: [1] }] }),
    task("liar"),
    task("after", { needs: ["liar"] }),
  ]);

  expect(planned.waves.map(idsOf)).toEqual([["scout"], ["a", "liar", "after"]]);
  expect(idsOf(await session.ok(["go"]))).toEqual(["scout"]);

  await session.report("scout", "done", "--note", "The parser is in base.txt");

  const wave = await session.next();
  expect(idsOf(wave)).toEqual(["a", "liar"]);
  expect(JSON.stringify(wave).length).toBeLessThan(4096);
  expect(session.brief(wave, "a")).toContain("The parser is in base.txt");
  expect(session.brief(wave, "a")).toContain("It works");
  expect(await session.next()).toEqual(wave);

  await session.finish("a");
  await session.report("liar");

  const retry = await session.next();
  expect(idsOf(retry)).toEqual(["liar"]);
  expect(retry.say).toContain("Failed and sent back: liar.");
  expect(session.brief(retry, "liar")).toContain("Acceptance failed: test -f src/liar.txt");

  await session.report("liar");
  expect(await session.next()).toMatchObject({
    action: "close",
    summary: { carried: [{ id: "liar" }, { id: "after" }] },
  });

  const done = await session.close();
  expect(done).toMatchObject({ action: "done", summary: { push: { status: "pushed" } } });
  expect(gitIn(remote, "rev-parse", "main")).toBe(done.summary.commit);
  expect(committedFiles(repo)).toEqual(["src/a.txt"]);
  expect(repo.git("log", "-1", "--format=%(trailers:key=Wavegate-Gate,valueonly,unfold)")).toMatch(
    /^pass tree=\w+ checks=.*test:pass/,
  );
  expect(repo.git("status", "--porcelain")).toBe("");
  expect(localIssues(repo)).toEqual([
    expect.stringContaining("state: closed"),
    expect.stringContaining("[Carryover] Write liar"),
    expect.stringContaining("[Carryover] Write after"),
  ]);
  expect(await session.close()).toEqual(done);

  const again = await session.ok(["session", "start"]);
  expect(again.overview.last_session.carryover).toMatchObject([
    { task: "liar", issue: 2 },
    { issue: 3 },
  ]);
});

longTest(
  "an incremental failure becomes a fix task, and a red full gate gets two repairs before the user is asked",
  async () => {
    const repo = sampleRepo();
    const session = drive(repo);
    await session.begin([task("a"), task("b", { role: "quality" })]);
    await session.finish("a", { "src/a.txt": "BROKEN\n" });

    const second = await session.next();
    expect(second.tasks.map(({ id, kind }) => [id, kind])).toEqual([
      ["fix.1", "fix"],
      ["b", "work"],
    ]);
    expect(session.brief(second, "fix.1")).toContain("src/a.txt:1:BROKEN");
    expect(session.brief(second, "b")).toMatch(/First simplify .* Then write the tests/);

    await session.finish("b");
    for (const fix of ["fix.1", "fix.2"]) {
      await session.report(fix);
      expect((await session.next()).action).toBe("dispatch");
    }

    await session.report("fix.3");
    const asked = await session.next();
    expect(asked.question.recommended).toBe("carry");
    expect(await session.answer(asked, "carry")).toMatchObject({
      action: "close",
      summary: { passed: [{ id: "b" }], carried: [{ id: "a" }] },
    });
    expect(repo.has("src/a.txt")).toBe(false);
  },
);

longTest("a blocked task gets the path that it asks for once the user agrees", async () => {
  const repo = sampleRepo({ enforcement: "strict" });
  const session = drive(repo);
  await session.begin([task("a")]);
  await session.report(
    "a",
    "blocked",
    "--note",
    "Needs the base",
    "--path",
    `${repo.root}/src/base.txt`,
  );

  const asked = await session.next();
  expect(asked.say).toContain("src/base.txt");
  expect(session.brief(await session.answer(asked, "widen"), "a")).toContain("- src/base.txt");

  await session.finish("a", { "src/a.txt": "a\n", "src/base.txt": "changed\n" });
  await session.close();
  expect(committedFiles(repo)).toEqual(["src/a.txt", "src/base.txt"]);
});

test("a revision that adds a command needs approval again, and cannot change a started task", async () => {
  const session = drive(sampleRepo());
  await session.begin([task("a"), task("b", { role: "quality" })]);
  const changed = await session.run(
    ["plan", "submit", "-"],
    JSON.stringify({ goal: "g", tasks: [task("a", { accept: [{ run: "true" }] })] }),
  );
  expect(changed.json.error.message).toContain('"a" has started');
  expect(
    (await session.submit([task("a"), task("b", { role: "quality", brief: "Other words" })]))
      .action,
  ).toBe("dispatch");

  const widened = await session.submit([task("a"), task("b", { role: "quality" }), task("c")]);
  expect(widened).toMatchObject({
    action: "await-approval",
    changes: ["c may write src/c.txt", "c runs test -f src/c.txt"],
  });
  expect(idsOf(await session.ok(["go"]))).toEqual(["a", "c"]);
});

longTest(
  "a change outside all scopes is asked about once, and is neither reverted nor committed",
  async () => {
    const repo = sampleRepo({ "generated-paths": "[gen/**]" });
    const session = drive(repo);
    await session.begin([task("a")]);
    await session.finish("a", {
      "src/a.txt": "a\n",
      "notes.txt": "mine\n",
      "gen/out.txt": "made\n",
    });

    const asked = await session.next();
    expect(asked.say).toMatch(/^1 file changed outside every task's paths: notes.txt/);
    expect((await session.answer(asked, "leave")).action).toBe("close");
    expect((await session.close()).summary.uncommitted).toEqual(["notes.txt"]);
    expect(committedFiles(repo)).toEqual(["gen/out.txt", "src/a.txt"]);
    expect(repo.read("notes.txt")).toBe("mine\n");
  },
);

test("small housekeeping is done by the coordinator, and leaves nothing behind without persistence", async () => {
  const repo = sampleRepo({ persistence: "false" });
  const session = drive(repo);
  const step = await session.begin(
    [task("a"), task("b", { role: "finalization" })],
    "housekeeping",
  );
  expect(step.tasks.map(({ agent }) => agent)).toEqual(["coordinator", "coordinator"]);

  await Promise.all([session.finish("a"), session.finish("b")]);
  await session.close();
  expect(repo.git("show", "--name-only", "--format=")).toBe("src/a.txt\nsrc/b.txt");
  expect(
    repo.has(`.orchestrator/state/sessions/${step.session}`) || repo.has(".orchestrator/metrics"),
  ).toBe(false);
});

test("a check that outlasts the call goes on detached, and the answer is wait", async () => {
  const repo = sampleRepo();
  const session = drive(repo);
  const signal = scratchDir();
  await session.begin([
    task("a", { accept: [{ run: `until test -f ${signal}/go; do sleep 0.05; done` }] }),
  ]);
  await session.finish("a");

  expect(await drive(repo, { WAVEGATE_WAIT_SECONDS: "0.2" }).next()).toMatchObject({
    action: "wait",
    on: "checks",
    running: ["a"],
  });

  writeFiles(signal, { go: "" });
  expect((await session.next()).action).toBe("close");
});

test("the gate's commands are those of the session's start", async () => {
  const repo = sampleRepo();
  const session = drive(repo);
  await session.begin([task("a", { paths: ["src/a.txt", "CLAUDE.md"] })]);
  await session.finish("a", {
    "src/a.txt": "BROKEN\n",
    "CLAUDE.md": "## Session Config\n\ntest-command: true\n",
  });

  expect((await session.run(["close"])).code).toBe(2);
});

longTest(
  "an unfinished session is offered for resume, and abandoning it keeps the work and writes a record",
  async () => {
    const repo = sampleRepo();
    const first = await drive(repo, { CLAUDE_CODE_SESSION_ID: "one" }).begin([task("a")]);
    repo.write({ "src/a.txt": "half\n" });

    const later = drive(repo, { CLAUDE_CODE_SESSION_ID: "two" });
    const offer = await later.ok(["session", "start"]);
    expect(offer).toMatchObject({
      action: "ask",
      session: first.session,
      question: { recommended: "resume" },
    });
    expect(idsOf(await later.answer(offer, "resume"))).toEqual(["a"]);
    expect(await later.ok(["session", "pause"])).toMatchObject({ action: "wait", on: "user" });

    await later.ok(["session", "abandon"]);
    expect(repo.read("src/a.txt")).toBe("half\n");
    expect(repo.git("show", `refs/wavegate/abandoned/${first.session}:src/a.txt`)).toBe("half");
    expect(JSON.parse(repo.read(".orchestrator/metrics/sessions.jsonl")).outcome).toBe("abandoned");
    expect((await later.ok(["status"])).status).toBe("idle");
  },
);

test("bad input names its cause and the next command", async () => {
  const refusal = async (cwd: string, ...args: string[]) => {
    const { code, json, stderr } = await wavegate(args, { cwd });
    expect([code === 0, /\n\s+at /.test(stderr)]).toEqual([false, false]);
    return `${json.error.message} ${json.error.hint}`;
  };

  const repo = sampleRepo();
  expect(await refusal(scratchDir(), "session", "start")).toContain("git init");
  expect(await refusal(makeRepo({}).root, "session", "start")).toContain("commit");
  expect(await refusal(repo.root, "go")).toContain("session start");

  await drive(repo).ok(["session", "start"]);
  expect(await refusal(repo.root, "go")).toContain("plan submit");
  expect(await refusal(repo.root, "task", "report", "a", "--status", "done")).toContain(
    'no task "a"',
  );
  expect(await refusal(repo.root, "answer", "q1", "yes")).toContain("No question");

  repo.write({
    "plan.json": JSON.stringify({
      goal: "g",
      tasks: [task("a", { accept: [{ run: "git reset --hard" }] })],
    }),
  });
  expect(await refusal(repo.root, "plan", "submit", "plan.json")).toContain("The guard refuses");
});

longTest("a session warns at its start that git has no author", async () => {
  const repo = sampleRepo();
  repo.git("config", "user.name", "");
  const { warnings } = await drive(repo).ok(["session", "start"]);
  expect(warnings).toEqual([expect.stringContaining("git has no author")]);
});
