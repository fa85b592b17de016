import { rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { makeRepo } from "../../support/repo.ts";
import { drive, sessionConfig } from "../../support/session.ts";

/** Makes a repository's files what they are after a case. Returns the paths that differ. */
export function applyCase(repo, { before, after }) {
  const paths = Object.keys({ ...before, ...after }).filter((path) => before[path] !== after[path]);
  for (const path of paths) {
    if (path in after) repo.write({ [path]: after[path] });
    else rmSync(join(repo.root, path));
  }
  return paths;
}

/** Starts a session whose one task makes a case's change. Returns the step after its report. */
export async function beginCase(change, settings = {}, more = {}) {
  const config = sessionConfig({ "test-command": `\`${change.command}\``, ...settings });
  const repo = makeRepo({ "CLAUDE.md": config, ...change.before });
  // The tests have a HOME of their own, in which rustup would find no toolchain.
  const session = drive(repo, {
    RUSTUP_HOME: process.env.RUSTUP_HOME ?? join(homedir(), ".rustup"),
  });

  const paths = Object.keys({ ...change.before, ...change.after });
  const accept = [{ run: "test -f CLAUDE.md" }];
  await session.begin([
    { id: "work", title: "Work", role: "impl-core", brief: "Work.", paths, accept, ...more },
  ]);
  applyCase(repo, change);
  await session.report("work");

  return { repo, session, step: await settle(session) };
}

export async function settle(session) {
  let step = await session.next();
  while (step.action === "wait") step = await session.next();
  return step;
}

/** With review off: "committed", or else what stopped the change. */
export async function playCase(change) {
  const { session, step } = await beginCase(change);
  if (step.action === "dispatch") return session.brief(step, step.tasks[0].id);
  if (step.action !== "close") return step.say;

  const { json } = await session.run(["close"]);
  return json.summary?.commit ? "committed" : json.say;
}
