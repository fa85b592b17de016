import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { task } from "../support/session.ts";
import { decisions, hooksIn, inSession, project } from "./support.ts";

async function withLinks() {
  const world = await inSession({
    files: { "src/b.txt": "", "lib/a/own.txt": "", "lib/other/x.txt": "" },
  });
  const link = (path: string, target: string) => symlinkSync(target, join(world.root, path));
  link("lib/a/to-b", "../../src/b.txt");
  link("lib/a/dangling", "../../src/not-yet.txt");
  link("lib/a/door", "../other");
  link("src/to-own", "../lib/a/own.txt");
  link("src/to-folder", "../lib/a/deep");

  return world;
}

const PATHS = {
  "src/a.txt": "none",
  "lib/a/new/deep.txt": "none",
  "lib/other/../a/x.txt": "none",
  "src/to-own": "none",
  "src/b.txt": "deny",
  "src/A.txt": "deny",
  "lib/a/../../src/b.txt": "deny",
  "lib/a/to-b": "deny",
  "lib/a/dangling": "deny",
  "lib/a/door/x.txt": "deny",
  "lib/a/door/../y.txt": "deny",
  "lib/a/.env": "deny",
  ".git/config": "deny",
};

describe("a task's agent", () => {
  test.each([
    ["Write", "file_path"],
    ["Edit", "file_path"],
    ["MultiEdit", "file_path"],
    ["NotebookEdit", "notebook_path"],
  ])("is held to its paths through %s, wherever a path lands", async (tool, field) => {
    const { root, launch } = await withLinks();
    const a = await launch("a");
    expect(await decisions(PATHS, (path) => a.tool(tool, { [field]: `${root}/${path}` }))).toEqual(
      PATHS,
    );
    expect(await decisions(PATHS, (path) => a.tool(tool, { [field]: path }))).toEqual(PATHS);
  });

  test.each(["echo x > %", "echo x | tee -a %", "sed -i s/a/b/ %", "cp src/base.txt %", "touch %"])(
    "is held to its paths through the shell: %s",
    async (form) => {
      const a = await (await withLinks()).launch("a");
      expect(await decisions(PATHS, (path) => a.bash(form.replace("%", path)))).toEqual(PATHS);
    },
  );

  test("cannot leave its paths by a link that comes before `..`", async () => {
    const a = await (await withLinks()).launch("a");
    expect((await a.bash("cd lib/a/door && touch ../y.txt")).decision).toBe("deny");
    expect((await a.write("src/to-folder/../own.txt")).decision).toBe("deny");
  });

  test("may read anywhere and write scratch files, and may move or remove only its own", async () => {
    const a = await (await withLinks()).launch("a");
    const cases = {
      "cat src/b.txt /etc/hostname > /dev/null 2>&1": "none",
      "npm test > /tmp/out.log": "none",
      'F=$(mktemp); echo x > "$F"': "none",
      "echo x > dist/bundle.js": "none",
      "mkdir -p lib/a/x src": "none",
      "rm lib/a/to-b": "none",
      "cd lib/a && mv own.txt new.txt": "none",
      "cd lib/a && mv own.txt ../other/": "deny",
      "mv src/b.txt lib/a/": "deny",
      "rm src/b.txt": "deny",
      "rm src/*.txt": "deny",
      "perl -pi -e s/a/b/ src/b.txt": "deny",
      "bash -c 'echo x >> src/b.txt'": "deny",
      "tar xf a.tgz -C lib/a; tar xf a.tgz -C /tmp": "none",
      "tar xf a.tgz -C src": "deny",
      "unzip /tmp/a.zip": "deny",
      "mkdir docs": "none",
      "echo x > /opt/elsewhere.txt": "deny",
    };

    expect(await decisions(cases, a.bash)).toEqual(cases);
  });

  test("may write to its streams, clear caches, and keep a file for the length of one command", async () => {
    const a = await (await withLinks()).launch("a");
    const cases = {
      "npm test | tee /dev/stderr >(grep FAIL) > /dev/stdout": "none",
      "echo x > /dev/fd/2; echo x > /proc/self/fd/1": "none",
      "mkdir -p /tmp lib/other": "none",
      "find . -name __pycache__ -prune -exec rm -rf {} +": "none",
      "find . -name '*.pyc' -delete": "none",
      "rm -rf .pytest_cache .coverage tsconfig.tsbuildinfo": "none",
      "jq . src/a.txt > tmp.json && mv tmp.json src/a.txt": "none",
      "sed -i.bak s/a/b/ src/a.txt && rm src/a.txt.bak": "none",
      "cp src/a.txt a.orig; npm test; mv a.orig src/a.txt": "none",
      "trap 'rm -f probe.js' EXIT; echo 1 > probe.js": "none",
      "echo x > /dev/fd/../../opt/x": "deny",
      "rm package-lock.json": "deny",
      "rm src/generated/x.ts": "deny",
      "touch src/x.pyc": "deny",
      "sed -i.bak s/a/b/ src/a.txt": "deny",
      "echo x > src/base.txt && rm src/base.txt": "deny",
      "echo x > lib/a/dangling && rm lib/a/dangling": "deny",
      "touch new.txt; rm new.txt; touch new.txt": "deny",
      "touch new.txt && mv new.txt newer.txt": "deny",
      "touch .git/index.lock && rm .git/index.lock": "deny",
      "touch .orchestrator/state/x && rm .orchestrator/state/x": "deny",
    };

    expect(await decisions(cases, a.bash)).toEqual(cases);
  });

  test("is held to its paths in PowerShell", async () => {
    const a = await (await withLinks()).launch("a");
    const cases = {
      "Rename-Item lib\\a\\own.txt new.txt": "none",
      "New-Item -Path lib\\a -Name c.txt -ItemType File": "none",
      "npm test | Tee-Object -Variable out": "none",
      "Rename-Item src\\a.txt -NewName c.txt": "deny",
      "'x' > (Join-Path src b.txt)": "deny",
    };

    expect(await decisions(cases, (command) => a.tool("PowerShell", { command }))).toEqual(cases);
  });

  test("may spell its paths in any case where the disk ignores case", async () => {
    const a = await (await inSession({ ignoreCase: true })).launch("a");
    const cases = { "SRC/A.txt": "none", "Lib/A/x": "none", "SRC/B.txt": "deny" };
    expect(await decisions(cases, a.write)).toEqual(cases);
  });

  test("is told its paths and the way on, and the refusal is journalled", async () => {
    const { launch, state } = await inSession();
    const { reason } = await (await launch("a")).write("src/b.txt");
    expect(reason).toMatch(
      /src\/b.txt is outside your paths \(src\/a.txt, lib\/a\/\*\*\).*report `blocked`/,
    );
    expect(state().tasks.get("a").refused).toEqual(["src/b.txt"]);
  });

  test("writes nothing once it has reported, and only its report if it is a reader", async () => {
    const tasks = [task("look", { role: "discovery", paths: [], accept: [] })];
    const reader = await inSession({ tasks, settings: { "generated-paths": "[gen/**]" } });
    const look = await reader.launch("look");
    expect((await look.write("gen/x")).reason).toContain("only reads");
    expect((await look.write(`${reader.folder}/reports/look.txt`)).decision).toBe("allow");

    const { launch, report } = await inSession();
    const a = await launch("a");
    await report("a");
    expect((await a.write("src/a.txt")).reason).toContain("has ended");
  });

  test("passes its paths on to the agents that it launches", async () => {
    const { launch, main } = await inSession();
    const helper = await main.launch("Help me", { agent_id: (await launch("a")).id });
    const helpersHelper = await main.launch("And me", { agent_id: helper.id });
    const cases = { "src/a.txt": "none", "src/b.txt": "deny" };
    for (const agent of [helper, helpersHelper]) {
      expect(await decisions(cases, agent.write)).toEqual(cases);
    }
  });

  test("is named by the environment in a headless run", async () => {
    const { root, session } = await inSession();
    const driven = hooksIn(
      root,
      { WAVEGATE_ROOT: root, WAVEGATE_SESSION: session.id, WAVEGATE_TASK: "b" },
      "own",
    );
    const cases = { "src/a.txt": "deny", "src/b.txt": "none" };

    expect(await decisions(cases, driven.write)).toEqual(cases);
  });
});

test.each([
  [{ enforcement: "strict" }, "deny", "deny"],
  [{ enforcement: "warn" }, "deny", "warn"],
  [{ enforcement: "off" }, "none", "none"],
  [{ enforcement: "strict", "enforcement-gates": "{ path-guard: false }" }, "none", "none"],
])(
  "under %j a stray write is %s for an agent and %s for the coordinator",
  async (settings, forAgent, forMain) => {
    const { launch, main } = await inSession({ settings });
    const a = await launch("a");
    expect((await a.write("src/b.txt")).decision).toBe(forAgent);
    expect((await main.write("src/b.txt")).decision).toBe(forMain);
    expect((await a.write(".orchestrator/state/STATE.md")).decision).toBe("deny");
  },
);

test("an agent that cannot be tied to a task gets the wave's paths, and is journalled once", async () => {
  const { main, events } = await inSession();
  const cases = { "src/a.txt": "none", "src/b.txt": "none", "src/base.txt": "deny" };
  for (const id of ["x", "y"]) {
    expect(await decisions(cases, main.stranger(id).write)).toEqual(cases);
  }
  expect(events("agent-untied").map(({ agent }) => agent)).toEqual(["x", "y"]);
});

test("the host's answer to a launch ties an agent that has no meta file", async () => {
  const { main, launch } = await inSession();
  const response = { status: "async_launched", agentId: "late" };
  await main.send("PostToolUse", {
    tool_name: "Agent",
    tool_use_id: (await launch("a")).launch,
    tool_response: response,
  });

  expect((await main.stranger("late").write("src/b.txt")).decision).toBe("deny");
});

test("a task that is not on offer cannot be launched", async () => {
  const { launch } = await inSession({ approved: false });
  expect((await launch("a")).launched).toMatchObject({
    decision: "deny",
    reason: expect.stringContaining("not on offer"),
  });
});

describe("Wavegate's own files", () => {
  test("no one writes the state, by any spelling", async () => {
    const { main, launch, folder } = await inSession({
      settings: { enforcement: "off", "allow-destructive-ops": "true" },
    });
    const cases = {
      [`echo x >> ${folder}/journal.jsonl`]: "deny",
      [`echo x > ${folder}/reports/b.txt`]: "deny",
      "cd src && touch ../.orchestrator/state/x": "deny",
      "touch .Orchestrator/STATE/x": "deny",
      "rm .orchestrator/*/open/*": "deny",
      "rm -rf .orchestrator": "deny",
      "rm -rf .orchestrator/*": "deny",
      "mv .orchestrator elsewhere": "deny",
      [`cat ${folder}/journal.jsonl`]: "none",
      "rm -f *.log .*.swp": "none",
      "touch .orchestrator/issues/1.md": "none",
    };

    for (const caller of [main, await launch("a")]) {
      expect(await decisions(cases, caller.bash)).toEqual(cases);
    }
  });

  test("a policy changes in a session only through a task that names it", async () => {
    const policy = ".orchestrator/policy/quality-gates.json";
    const named = await inSession({ tasks: [task("a", { paths: [policy] }), task("b")] });
    const a = await named.launch("a");
    expect((await a.write(policy)).decision).toBe("none");
    expect((await a.write(".orchestrator/policy/blocked-commands.json")).decision).toBe("deny");
    expect((await named.main.write(policy)).decision).toBe("deny");

    const broad = await inSession({ tasks: [task("a", { paths: ["**/*.json"] })] });
    expect((await (await broad.launch("a")).write(policy)).reason).toContain("policy-file");
  });

  test("outside a session the user is asked about the guard's policy only", async () => {
    const cases = {
      ".orchestrator/policy/blocked-commands.json": "ask",
      ".orchestrator/policy/quality-gates.json": "none",
      ".orchestrator/state/x.jsonl": "deny",
      "src/any.txt": "none",
    };
    expect(await decisions(cases, hooksIn(project()).write)).toEqual(cases);
  });
});

describe("git", () => {
  test("an agent may look, but not move the shared tree", async () => {
    const { launch, root } = await inSession();
    mkdirSync(join(root, "sub"));
    const cases = {
      "git status && git diff && git stash list": "none",
      "git commit --dry-run": "none",
      "git -C /opt/other commit -m x": "none",
      "git bisect log; git stash --help; git push -n; git rebase --show-current-patch": "none",
      "gh pr view 12; gh pr list --search checkout; gh pr checkout --help; gh repo sync acme/fork":
        "none",
      "gh pr -R acme/shop checkout 12": "deny",
      "glab mr checkout 7": "deny",
      "gh issue develop 4 -c": "deny",
      "gh repo sync": "deny",
      "git symbolic-ref --short HEAD": "none",
      "git symbolic-ref HEAD refs/heads/x": "deny",
      "git update-ref HEAD HEAD~1": "deny",
      "git bisect good": "deny",
      "git sparse-checkout set lib": "deny",
      "git stash": "deny",
      "cd sub && git commit -m x": "deny",
      "git -C . switch other": "deny",
      "git reset HEAD~1": "deny",
      "git push": "deny",
    };

    expect(await decisions(cases, (await launch("a")).bash)).toEqual(cases);
  });

  test("the coordinator leaves commit and push to /close, also in PowerShell", async () => {
    const { main } = await inSession();
    const cases = { "git commit -m x": "deny", "git push": "deny", "git log": "none" };
    expect(await decisions(cases, main.bash)).toEqual(cases);
    expect(await decisions(cases, (command) => main.tool("PowerShell", { command }))).toEqual(
      cases,
    );
  });

  test("a git task may commit, still under the guard", async () => {
    const { main } = await inSession({
      type: "housekeeping",
      tasks: [task("tidy", { git: true, paths: [] })],
    });
    const cases = { "git merge topic && git push": "none", "git push --force": "deny" };
    expect(await decisions(cases, main.bash)).toEqual(cases);
  });
});

test("in the user's own turn edits join the session, and a commit is put to them", async () => {
  const { main, launch, state } = await inSession({ settings: { enforcement: "strict" } });
  const a = await launch("a");
  await main.type("Fix the typo in the notes and commit it");
  expect((await main.write("NOTES.md")).decision).toBe("none");
  expect((await (await main.launch("Fix the other typo")).write("TODO.md")).decision).toBe("none");
  expect((await main.bash("touch x.md && git reset --hard")).decision).toBe("deny");
  expect([...state().ownership.adopted]).toEqual(["NOTES.md", "TODO.md"]);
  expect((await main.bash("git commit -m typo")).decision).toBe("ask");
  expect((await a.write("NOTES.md")).decision).toBe("deny");

  await main.type("<task-notification>\n</task-notification>");
  expect((await main.write("NOTES.md")).decision).toBe("deny");
});

test("another conversation is held to the guard, and not to the session", async () => {
  const other = hooksIn(
    (await inSession({ settings: { enforcement: "strict" } })).root,
    {},
    "other",
  );
  const cases = {
    "touch src/a.txt": "none",
    "git commit -m x": "none",
    "git reset --hard": "deny",
    "rm .orchestrator/state/STATE.md": "deny",
  };

  for (const caller of [other, other.stranger("x")]) {
    expect(await decisions(cases, caller.bash)).toEqual(cases);
  }

  expect(await other.send("Stop")).toEqual({});
});
