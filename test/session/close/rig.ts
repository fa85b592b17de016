import { chmodSync, existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { onTestFinished, vi } from "vitest";
import { loadConfig } from "../../../scripts/src/config/load-config.ts";
import { advance } from "../../../scripts/src/session/actions/advance.ts";
import { answer } from "../../../scripts/src/session/actions/answer.ts";
import { close } from "../../../scripts/src/session/actions/close.ts";
import { go } from "../../../scripts/src/session/actions/go.ts";
import { openSession } from "../../../scripts/src/session/actions/open-session.ts";
import { report } from "../../../scripts/src/session/actions/report.ts";
import { submitPlan } from "../../../scripts/src/session/actions/submit-plan.ts";
import { loadState } from "../../../scripts/src/session/journal/entries.ts";
import type { Session } from "../../../scripts/src/session/journal/session-files.ts";
import { runWorker } from "../../../scripts/src/session/worker/worker.ts";
import { cleanEnv } from "../../support/env.ts";
import type { Repo } from "../../support/repo.ts";
import { type Files, writeFiles } from "../../support/scratch.ts";

/** Keeps the caller's git settings, tokens and conversation from code that runs in this process. */
export function useCleanEnv() {
  const clean = cleanEnv({ WAVEGATE_PLUGIN_ROOT: process.env.WAVEGATE_PLUGIN_ROOT });
  for (const name of new Set([...Object.keys(process.env), ...Object.keys(clean)])) {
    if (!name.startsWith("VITEST")) vi.stubEnv(name, clean[name]);
  }
  onTestFinished(() => void vi.unstubAllEnvs());
}

/** Plans an open session and drives it in this process. Only a close starts a worker of its own. */
async function plan(
  session: Session,
  write: Repo["write"],
  tasks: object[],
  conversation: string | null = null,
) {
  await runWorker(session);
  const submit = (list: object[]) =>
    submitPlan(session, JSON.stringify({ goal: "Sample goal", tasks: list }), "stdin");
  const claim = (task: string, status = "done" as const) =>
    report(session, { task, status, note: "", paths: [] });
  const flat = ({ step, refused }) => ({ ...step, refused });

  return {
    ...session,
    plan: await submit(tasks),
    submit,
    claim,
    state: () => loadState(session),
    go: () => go(session, conversation).then(flat),
    next: () => runWorker(session).then(() => advance(session).then(flat)),
    answer: (step, choice: string) => answer(session, step.question.id, choice).then(flat),
    close: (request = {}) =>
      close(
        session,
        { message: null, push: true, pullRequest: null, ...request },
        conversation,
      ).then(flat),
    async finish(id: string, files: Files = { [`src/${id}.txt`]: `${id}\n` }) {
      write(files);
      await claim(id);
    },
  };
}

export async function planned(repo: Repo, tasks: object[], conversation: string | null = null) {
  useCleanEnv();
  return plan(
    await openSession(repo.root, loadConfig(repo.root), "feature", conversation),
    repo.write,
    tasks,
    conversation,
  );
}

export async function approved(...args: Parameters<typeof plan>) {
  const session = await plan(...args);
  await session.go();
  return session;
}

export async function running(...args: Parameters<typeof planned>) {
  const session = await planned(...args);
  await session.go();
  return session;
}

export function setHook(repo: Repo, name: string, script: string) {
  writeFiles(repo.root, { [`.git/hooks/${name}`]: `#!/bin/sh\n${script}\n` });
  chmodSync(join(repo.root, ".git/hooks", name), 0o755);
}

/** Shell that holds its caller at a point until the test lets it go, the first time only. */
export function checkpoint(folder: string) {
  return {
    shell: `{ test -f ${folder}/go || { touch ${folder}/here; while test -d ${folder} && ! test -f ${folder}/go; do sleep 0.05; done; }; }`,
    async reached() {
      while (!existsSync(join(folder, "here"))) await sleep(20);
    },
    release: () => writeFiles(folder, { go: "" }),
  };
}

export const commitCount = (repo: Repo) => Number(repo.git("rev-list", "--count", "HEAD"));
export const numbered = (changes: Record<number, string> = {}) =>
  Array.from({ length: 20 }, (_, at) => `${changes[at + 1] ?? `line ${at + 1}`}\n`).join("");
export const historyOf = (repo: Repo) =>
  repo
    .read(".orchestrator/metrics/sessions.jsonl")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
