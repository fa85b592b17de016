import { basename } from "node:path";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { type History, readHistory } from "../../learning/history.ts";
import { listLearnings } from "../../learning/list-learnings.ts";
import { metricsPath } from "../../learning/metrics-files.ts";
import type { SessionRecord } from "../../learning/session-record.ts";
import { readEntries } from "../../session/journal/entries.ts";
import { journalFile, openDir, type Session } from "../../session/journal/session-files.ts";
import { readViews } from "../../session/journal/view.ts";
import { fileStamp } from "../../store/file-stamp.ts";
import { listIfPresent } from "../../store/files.ts";
import type { Params } from "../resource-key.ts";
import type { ProjectView, ResourceTypes, Stamps } from "../views.ts";
import { gateDetail, taskDetail } from "./details.ts";
import { taskDiff } from "./diff.ts";
import { gateRuns, sessionFromJournal } from "./from-journal.ts";
import { sessionFromRecord } from "./from-record.ts";
import { historyView } from "./history-view.ts";
import { maskAll } from "./mask.ts";
import { hasJournal, replay } from "./replay.ts";

type Readers = { [Name in keyof ResourceTypes]: (params: Params) => Promise<ResourceTypes[Name]> };

/**
 * All that the dashboard shows of one repository. It only reads, and what it returns has its
 * secrets masked.
 */
export interface DataSource {
  has(name: string): name is keyof ResourceTypes;
  read<Name extends keyof ResourceTypes>(name: Name, params?: Params): Promise<ResourceTypes[Name]>;
  stamps(): Stamps;
}

function notFound(what: string): never {
  throw new WavegateError("not-found", `This repository has no such ${what}.`, {
    hint: "Pick a session under History.",
  });
}

/**
 * Reads the history again only when its file has changed. It is masked at once, because the search
 * words are lower-cased later and a token would no longer be recognised.
 */
function cachedHistory(
  root: string,
): () => Promise<History & { byId: Map<string, SessionRecord> }> {
  const load = async (): Promise<History & { byId: Map<string, SessionRecord> }> => {
    const history = await maskAll(readHistory(root));
    return {
      ...history,
      byId: new Map(history.sessions.map((record) => [record.session_id, record])),
    };
  };

  let cache: { stamp: string; history: ReturnType<typeof load> } | undefined;
  return () => {
    const stamp = fileStamp(metricsPath(root, "sessions.jsonl"));
    if (cache?.stamp !== stamp) cache = { stamp, history: load() };
    return cache.history;
  };
}

/**
 * Reads only the plan's entry and does not replay the journal, so that one broken journal cannot
 * break the whole page.
 */
function goalOf(session: Session): string | null {
  const entries = hasJournal(session) ? readEntries(session) : [];
  return entries.findLast((entry) => entry.type === "plan-submitted")?.goal ?? null;
}

function readersOf(root: string): Readers {
  const history = cachedHistory(root);
  const recordOf = async (id: string): Promise<SessionRecord> =>
    (await history()).byId.get(id) ?? notFound("session");

  return {
    async overview(): Promise<ProjectView> {
      const open = readViews(root).map(({ id }) => ({ id, goal: goalOf({ root, id }) }));
      const latest = open.at(-1)?.id ?? (await history()).sessions.at(-1)?.session_id;
      return { project: basename(root), open, latest: latest ?? null };
    },
    history: async () => historyView(await history()),
    learnings: async () => listLearnings(root, { all: true }, new Date()).learnings,
    async session({ session: id = "" }) {
      const journal = replay({ root, id });
      return journal ? sessionFromJournal(journal) : sessionFromRecord(await recordOf(id));
    },
    async task({ session: id = "", task = "" }) {
      const journal = replay({ root, id });
      if (journal) return taskDetail(journal, journal.state.tasks.get(task) ?? notFound("task"));

      const { files } =
        (await recordOf(id)).tasks.find((one) => one.id === task) ?? notFound("task");
      return {
        fullBrief: null,
        report: null,
        runs: [],
        diff: await taskDiff(root, id, undefined, files),
      };
    },
    async gate({ session: id = "", gate }) {
      const journal = replay({ root, id }) ?? notFound("journal");
      return gateDetail(root, (gateRuns(journal)[Number(gate)] ?? notFound("gate run")).run);
    },
  };
}

export function openSource(root: string): DataSource {
  const readers = readersOf(root);
  const stampOf = (files: string[]): string => files.map(fileStamp).join();
  return {
    has: (name): name is keyof ResourceTypes => Object.hasOwn(readers, name),
    read: async (name, params = {}) => maskAll(await readers[name](params)),
    stamps() {
      const open = listIfPresent(openDir(root)).map((name) =>
        journalFile({ root, id: basename(name, ".jsonl") }),
      );
      return {
        journals: stampOf([openDir(root), ...open]),
        records: stampOf(
          ["sessions.jsonl", "learnings.jsonl"].map((name) => metricsPath(root, name)),
        ),
      };
    },
  };
}
