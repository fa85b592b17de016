import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { wavegate } from "./cli.ts";
import { makeRepo, type Repo } from "./repo.ts";
import type { Files } from "./scratch.ts";

/**
 * Checks that cost no Node start: the tests fail while any file under src holds the word BROKEN.
 */
const QUICK_CONFIG = {
  "test-command": "`! grep -rn BROKEN src`",
  "typecheck-command": "skip",
  "lint-command": "skip",
  review: "off",
  "resource-awareness": "false",
};

export function sessionConfig(settings: Record<string, string | number> = {}) {
  const lines = Object.entries({ ...QUICK_CONFIG, ...settings }).map(
    ([key, value]) => `${key}: ${value}\n`,
  );
  return `## Session Config\n\n${lines.join("")}`;
}

export function sampleRepo(settings: Record<string, string | number> = {}, files: Files = {}) {
  return makeRepo({ "CLAUDE.md": sessionConfig(settings), "src/base.txt": "base\n", ...files });
}

/** A task that is done once `src/<id>.txt` exists. */
export function task(id: string, more: Record<string, unknown> = {}) {
  const file = `src/${id}.txt`;
  return {
    id,
    title: `Write ${id}`,
    role: "impl-core",
    paths: [file],
    brief: `Write ${file}.`,
    accept: [{ run: `test -f ${file}` }],
    ...more,
  };
}

/**
 * Drives a session through the real CLI. Each method returns the JSON, and fails the test on a
 * non-zero exit.
 */
export function drive(repo: Repo, env: NodeJS.ProcessEnv = {}, cwd = repo.root) {
  const run = (args: string[], input?: string) => wavegate(args, { cwd, env, input });

  async function ok(args: string[], input?: string) {
    const result = await run(args, input);
    expect(result.code, `${args.join(" ")}: ${result.stdout}${result.stderr}`).toBe(0);
    return result.json;
  }

  const submit = (tasks: object[]) =>
    ok(["plan", "submit", "-"], JSON.stringify({ goal: "Sample goal", tasks }));
  const report = (id: string, status = "done", ...more: string[]) =>
    ok(["task", "report", id, "--status", status, ...more]);

  return {
    run,
    ok,
    submit,
    report,
    next: () => ok(["next"]),
    close: (...flags: string[]) => ok(["close", ...flags]),
    answer: (step, choice: string) => ok(["answer", step.question.id, choice]),
    /** Starts, plans and approves. Returns the first step. */
    async begin(tasks: object[], type = "feature") {
      await ok(["session", "start", "--type", type]);
      await submit(tasks);
      return ok(["go"]);
    },
    /** Does a task as its agent would. */
    async finish(id: string, files: Files = { [`src/${id}.txt`]: `${id}\n` }) {
      repo.write(files);
      await report(id);
    },
    brief: (step, id: string) =>
      repo.read(`.orchestrator/state/sessions/${step.session}/briefs/${id}.txt`),
  };
}

export const idsOf = (step) => step.tasks.map(({ id }) => id);

/** The text of each local issue. */
export function localIssues(repo: Repo) {
  const folder = ".orchestrator/issues";
  return repo.has(folder)
    ? readdirSync(join(repo.root, folder)).map((name) => repo.read(`${folder}/${name}`))
    : [];
}

export const committedFiles = (repo: Repo, commit = "HEAD") =>
  repo
    .git("-c", "core.quotepath=off", "show", "--name-only", "--no-renames", "--format=", commit)
    .split("\n")
    .filter((path) => path && !path.startsWith(".orchestrator/"));
