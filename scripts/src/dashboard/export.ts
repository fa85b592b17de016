import { messageOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { writeAtomic } from "../store/files.ts";
import { openSource } from "./data/source.ts";
import { pageDocument } from "./document.ts";
import { faultOf } from "./fault.ts";
import { type Params, resourceKey } from "./resource-key.ts";
import type { ResourceTypes } from "./views.ts";

/** Diffs and logs cost a git process and much room each, so only the newest sessions bring theirs. */
const SESSIONS_IN_FULL = 50;

export interface Exported {
  file: string;
  bytes: number;
  sessions: number;
  sessions_in_full: number;
}

/** Writes the dashboard and its data as one HTML file. */
export async function exportDashboard(root: string, file: string): Promise<Exported> {
  const source = openSource(root);
  const embedded = new Map<string, unknown>();

  const embed = async <Name extends keyof ResourceTypes>(
    name: Name,
    params?: Params,
  ): Promise<ResourceTypes[Name]> => {
    const data = await source.read(name, params);
    embedded.set(resourceKey(name, params), data);
    return data;
  };

  /** One broken session shows its fault on its own page, as it does when served. */
  const embedOrFault = <Name extends keyof ResourceTypes>(
    name: Name,
    params?: Params,
  ): Promise<ResourceTypes[Name] | undefined> =>
    embed(name, params).catch(
      (cause: unknown) => void embedded.set(resourceKey(name, params), faultOf(cause)),
    );

  const [{ open, latest }, { rows }] = await Promise.all([
    embed("overview"),
    embed("history"),
    embed("learnings"),
  ]);
  const ids = new Set([
    ...open.map(({ id }) => id),
    ...(latest ? [latest] : []),
    ...rows.map((row) => row.session_id),
  ]);

  for (const [place, session] of [...ids].entries()) {
    const view = await embedOrFault("session", { session });
    if (!view || place >= SESSIONS_IN_FULL) continue;

    for (const { id } of view.waves.flatMap(({ tasks }) => tasks)) {
      await embedOrFault("task", { session, task: id });
    }

    if (view.source === "record") continue;

    for (const gate of view.gates.keys()) {
      await embedOrFault("gate", { session, gate: String(gate) });
    }
  }

  const { html } = pageDocument(embedded);
  try {
    writeAtomic(file, html);
  } catch (cause) {
    throw new WavegateError("unwritable", `Cannot write ${file}: ${messageOf(cause)}`, {
      hint: "Name a file, not a folder, in a place that you may write.",
    });
  }

  const sessions = ids.size;
  return {
    file,
    bytes: Buffer.byteLength(html),
    sessions,
    sessions_in_full: Math.min(sessions, SESSIONS_IN_FULL),
  };
}
