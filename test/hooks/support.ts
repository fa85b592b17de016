import { join } from "node:path";
import { loadConfig } from "../../scripts/src/config/load-config.ts";
import { planSubmittedEvent } from "../../scripts/src/engine/revise.ts";
import { loadGuardPolicy } from "../../scripts/src/guard/policy.ts";
import { handle } from "../../scripts/src/hooks/main.ts";
import { handle as beforeTool } from "../../scripts/src/hooks/pre-tool-use/main.ts";
import { appendEvents } from "../../scripts/src/session/journal/append.ts";
import { loadState, readEntries } from "../../scripts/src/session/journal/entries.ts";
import { recordEvents, withJournal } from "../../scripts/src/session/journal/journal.ts";
import { markerLine } from "../../scripts/src/session/steps/marker.ts";
import { readJsonLines } from "../../scripts/src/store/json-lines.ts";
import { ensureStateDir } from "../../scripts/src/store/layout.ts";
import { gateRun, planOf } from "../engine/simulation.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { cleanEnv } from "../support/env.ts";
import { CONVERSATION, hookClient } from "../support/hook.ts";
import { type Files, scratchDir } from "../support/scratch.ts";
import { sessionConfig, task } from "../support/session.ts";

export const CLI = `node "${join(PLUGIN_ROOT, "scripts", "wavegate.mjs")}"`;

/** The handlers see the environment that the hook process would, and nothing of the caller's. */
async function inProcess(payload, _root: string, env: NodeJS.ProcessEnv) {
  const own = process.env;
  process.env = cleanEnv({ ...env, WAVEGATE_PLUGIN_ROOT: PLUGIN_ROOT });
  try {
    return (
      (payload.hook_event_name === "PreToolUse" ? beforeTool(payload) : await handle(payload)) ?? {}
    );
  } finally {
    process.env = own;
  }
}

export const hooksIn = (root: string, env: NodeJS.ProcessEnv = {}, conversation = CONVERSATION) =>
  hookClient(root, conversation, env, inProcess);

/** The hooks start no git, so to them a `.git` folder is a repository. */
export const project = (settings = {}, files: Files = {}) =>
  scratchDir({ ".git/HEAD": "", "CLAUDE.md": sessionConfig(settings), ...files });

export const contextOf = (output) => output.hookSpecificOutput?.additionalContext;
export const loggedEvents = (root: string) =>
  readJsonLines(join(root, ".orchestrator/state/events.jsonl")).records;

const TWO_TASKS = [task("a", { paths: ["src/a.txt", "lib/a/**"] }), task("b")];

/**
 * A real journal and view, with the plan approved and its first wave on offer unless `approved` is
 * false.
 */
export async function inSession({
  tasks = TWO_TASKS,
  settings = {},
  files = {},
  type = "feature",
  ignoreCase = false,
  approved = true,
} = {}) {
  const root = project(settings, { "src/base.txt": "", ...files });
  const session = { root, id: "20260101-000000-test" };
  const rules = {
    config: loadConfig(root).values,
    policy: loadGuardPolicy(root),
    ignoreCase,
    projectAgents: [],
  };

  const pinned = {
    id: session.id,
    sessionType: type,
    branch: "main",
    head: "h",
    tree: "t",
    userFiles: [],
    ...rules,
  };

  ensureStateDir(root);
  appendEvents(session, [{ type: "started", pinned, conversation: CONVERSATION }]);

  /** Does what `next` does to offer the tasks that are due. */
  const offer = () =>
    withJournal(session, ({ record, settle }) =>
      record({ type: "dispatched", tasks: settle().fresh, tree: "t" }),
    );

  await withJournal(session, ({ state, record }) =>
    record(
      { type: "baseline-ended", run: gateRun("baseline") },
      planSubmittedEvent(state, planOf(tasks)),
    ),
  );
  if (approved) await recordEvents(session, { type: "approved" }).then(offer);

  const main = hooksIn(root);
  return {
    root,
    session,
    main,
    offer,
    folder: join(root, ".orchestrator/state/sessions", session.id),
    launch: (id: string) => main.launch(markerLine(session.id, id)),
    record: (...events) => recordEvents(session, ...events),
    report: (id: string, status = "done") =>
      recordEvents(session, {
        type: "reported",
        task: id,
        report: { status, note: "", paths: [] },
      }),
    state: () => loadState(session),
    statusOf: (id: string) => loadState(session).tasks.get(id).status,
    events: (type: string) => readEntries(session).filter((entry) => entry.type === type),
  };
}

/** Each case's decision, keyed by the case, so that a failure names it. */
export async function decisions(
  cases: Record<string, string>,
  decide: (text: string) => Promise<{ decision: string }>,
) {
  const found = {};
  for (const text of Object.keys(cases)) found[text] = (await decide(text)).decision;
  return found;
}
