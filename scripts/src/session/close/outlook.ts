// What a close would do, read from git and the transcripts when the user is about to decide.

import { issuesToClose } from "../../engine/evidence.ts";
import { plannedOnly, tasksIn } from "../../engine/select.ts";
import type { SessionState } from "../../engine/state.ts";
import { dirtyPaths } from "../../git/entries.ts";
import { gitIfAny, gitLines } from "../../git/git.ts";
import { chooseRemote } from "../../git/push.ts";
import { currentBranch } from "../../git/refs.ts";
import { listRemotes } from "../../git/remotes.ts";
import { snapshotTree } from "../../git/snapshot.ts";
import { maskCredentials } from "../../secrets/mask-credentials.ts";
import { ISSUES_DIR, METRICS_DIR } from "../../store/layout.ts";
import { clip, count, listSome } from "../../text/phrases.ts";
import type { Session } from "../journal/session-files.ts";
import type { Step } from "../steps/step.ts";
import { type PushOutlook, summarise } from "../steps/summary.ts";
import { editorSpending } from "../transcript/read-transcript.ts";
import { commitsHistory } from "./history-in-git.ts";
import { lateChanges } from "./late-changes.ts";
import { workflowSubject } from "./workflow-message.ts";

const COMMITS_NAMED = 10;

async function pushOutlook(root: string, { pinned }: SessionState): Promise<PushOutlook | null> {
  const branch = await currentBranch(root);
  const chosen = branch && (await chooseRemote(root, branch, await listRemotes(root)));
  if (!branch || !chosen) return null;

  const range = ["HEAD", "--not", `--remotes=${chosen}`, "--"];
  const [total, log, url] = await Promise.all([
    gitIfAny(root, ["rev-list", "--count", ...range]),
    gitLines(root, [
      "log",
      "--no-show-signature",
      `--max-count=${COMMITS_NAMED}`,
      "--format=%h %s",
      ...range,
    ]),
    gitIfAny(root, ["remote", "get-url", "--push", "--", chosen]),
  ]);
  const { mirror } = pinned.config;

  return {
    remote: maskCredentials(chosen),
    url: maskCredentials(url ?? chosen),
    branch,
    ...(mirror && mirror !== chosen && { mirror: maskCredentials(mirror) }),
    unpushed: log.map((line) => clip(line, 100)),
    unpushed_count: Number(total) || 0,
  };
}

function describePush(push: PushOutlook | null): string {
  if (!push) return "Nothing will be pushed: there is no branch, or no remote for it.";

  const { remote, branch, mirror, unpushed, unpushed_count: total } = push;
  const target = `It will be pushed to ${remote}/${branch}${mirror ? ` and to ${mirror}` : ""}`;
  if (total === 0) return `${target}.`;

  const more = total > unpushed.length ? `; and ${total - unpushed.length} more` : "";
  return `${target}, along with ${count(total, "earlier commit")} not pushed yet: ${unpushed.join("; ")}${more}.`;
}

/** Wavegate's own files that the commit will hold. */
async function recordsOutlook(root: string, state: SessionState): Promise<string[]> {
  const { config, userFiles } = state.pinned;
  const planned = [...state.takenIssues.keys(), ...issuesToClose(state)].map(
    (issue) => `${ISSUES_DIR}/${issue}.md`,
  );
  const dirty = await dirtyPaths(root, [ISSUES_DIR]);
  const records = dirty.filter((path) => planned.includes(path) || !userFiles.includes(path));

  if (plannedOnly(tasksIn(state, "carried")).length > 0) {
    const { openTracker } = await import("../../tracker/open-tracker.ts");
    if ((await openTracker(root, config)).inRepo) records.push(`${ISSUES_DIR}/ (carryover)`);
  }
  if (config.persistence && (await commitsHistory(root, config))) records.push(`${METRICS_DIR}/`);
  return records;
}

/** Completes the `close` step with what the journal cannot tell. Other steps pass through. */
export async function withOutlook(
  session: Session,
  state: SessionState,
  step: Step,
): Promise<Step> {
  if (step.action !== "close") return step;

  const { root } = session;
  const [push, records, late] = await Promise.all([
    pushOutlook(root, state),
    recordsOutlook(root, state),
    snapshotTree(root).then((tree) => lateChanges(root, state, tree)),
  ]);
  const spent = editorSpending(session, state);
  const summary = summarise(
    { ...state, spending: [...state.spending, ...(spent ? [spent] : [])] },
    late,
  );
  const title = state.pinned.workflow ? workflowSubject(state) : state.message?.split("\n")[0];
  const subject = title && `The commit is "${title}".`;
  const alsoHolds = records.length > 0 && `The commit will also hold ${listSome(records)}.`;

  return {
    ...step,
    say: [step.say, subject, describePush(push), alsoHolds].filter(Boolean).join(" "),
    summary: {
      ...step.summary,
      ...summary,
      will_push: push,
      ...(records.length > 0 && { records }),
    },
  };
}
