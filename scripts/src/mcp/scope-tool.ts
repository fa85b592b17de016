import { resolve } from "node:path";
import { z } from "zod";
import { problemsError, WavegateError } from "../errors/wavegate-error.ts";
import { compileScope } from "../scope/compile-scope.ts";
import { type CompiledScope, scopeMatcher } from "../scope/in-scope.ts";
import { normalizePattern } from "../scope/pattern.ts";
import { relativeInside, resolveTarget } from "../scope/resolve-target.ts";
import { changesOutside } from "../scope/wave-scope/changes-outside.ts";
import { requireSession } from "../session/journal/find-session.ts";
import { readViews } from "../session/journal/view.ts";
import { findProjectRoot } from "../store/layout.ts";
import { defineTool, READS, sessionId } from "./tool.ts";

interface WritablePaths {
  /** What may be written now. */
  allowed: string[];
  scopes: CompiledScope[];
  /** What the whole plan may write, which past changes are checked against. */
  overall: string[];
}

function givenPaths(allowed: string[]): WritablePaths {
  const problems: { path: string; message: string }[] = [];
  for (const [at, pattern] of allowed.entries()) {
    const result = normalizePattern(pattern);
    if ("problem" in result) problems.push({ path: `allowed[${at}]`, message: result.problem });
  }
  if (problems.length > 0) {
    throw problemsError("bad-path", "The scope", problems, "Fix them, then call it again.");
  }

  return { allowed, scopes: [compileScope(allowed)], overall: allowed };
}

function sessionPaths(
  cwd: string,
  id: string | undefined,
  task: string | undefined,
): WritablePaths {
  const session = requireSession(cwd, { id });
  const view = readViews(session.root).find((open) => open.id === session.id);
  const tasks = (view?.active ?? []).filter((active) => task === undefined || active.id === task);
  if (task !== undefined && tasks.length === 0) {
    throw new WavegateError(
      "not-running",
      `Task ${task} is not running, so it may write nothing.`,
      { hint: "Call `next` to see what is due." },
    );
  }

  return {
    allowed: tasks.flatMap(({ paths }) => paths),
    scopes: tasks.map(({ scope }) => scope),
    overall: view?.held ?? [],
  };
}

export const scopeTool = defineTool(
  {
    name: "scope",
    description:
      "Says what may be written now, and which of the given paths or of git's changes lie outside.",
    annotations: READS,
  },
  {
    paths: z.array(z.string()).default([]).describe("Files that you mean to write."),
    task: z.string().optional().describe("One running task; else all of them."),
    since: z
      .string()
      .optional()
      .describe("Also checks all that changed since this commit, against the whole plan."),
    allowed: z
      .array(z.string())
      .optional()
      .describe("Paths and globs to check against, in place of the session's."),
    session: sessionId,
  },
  async ({ paths, task, since, allowed, session: id }, { cwd }) => {
    const root = findProjectRoot(cwd);
    const writable = allowed ? givenPaths(allowed) : sessionPaths(cwd, id, task);
    const matchers = writable.scopes.map(scopeMatcher);
    const refused = paths.filter((path) => {
      const inside = relativeInside(root, resolveTarget(resolve(root, path)));
      return inside === undefined || !matchers.some((matches) => matches(inside));
    });
    const changed =
      since === undefined ? [] : (await changesOutside(root, writable.overall, since)).outside;
    const outside = [...new Set([...refused, ...changed])];

    return { ok: outside.length === 0, allowed: writable.allowed, outside };
  },
);
