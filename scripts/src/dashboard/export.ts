import { messageOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { writeAtomic } from "../store/files.ts";
import { openSource } from "./data/source.ts";
import { pageDocument } from "./document.ts";
import { errorReply } from "./error-reply.ts";
import { type Params, resourceKey } from "./resource-key.ts";
import type { ResourceTypes } from "./views.ts";

/**
 * Each diff costs a git process, and diffs and logs are large, so they are exported only for the
 * newest sessions.
 */
const SESSIONS_IN_FULL = 50;

export interface Exported {
  file: string;
  bytes: number;
  sessions: number;
  sessions_in_full: number;
}

/** Reads every resource that an export holds, by its key, and counts the sessions. */
async function readResources(
  root: string,
): Promise<{ embedded: Map<string, unknown>; sessions: number }> {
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

  /**
   * A broken session shows its error on its own page, as it does when served, and the export goes
   * on.
   */
  const embedOrError = <Name extends keyof ResourceTypes>(
    name: Name,
    params?: Params,
  ): Promise<ResourceTypes[Name] | undefined> =>
    embed(name, params).catch(
      (cause: unknown) => void embedded.set(resourceKey(name, params), errorReply(cause)),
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

  for (const [index, session] of [...ids].entries()) {
    const view = await embedOrError("session", { session });
    if (!view || index >= SESSIONS_IN_FULL) continue;

    for (const { id } of view.waves.flatMap(({ tasks }) => tasks)) {
      await embedOrError("task", { session, task: id });
    }

    if (view.source === "record") continue;

    for (const gate of view.gates.keys()) {
      await embedOrError("gate", { session, gate: String(gate) });
    }
  }

  return { embedded, sessions: ids.size };
}

/** Writes the dashboard and its data as one HTML file. */
export async function exportDashboard(root: string, file: string): Promise<Exported> {
  const { embedded, sessions } = await readResources(root);
  const { html } = pageDocument(embedded);
  try {
    writeAtomic(file, html);
  } catch (cause) {
    throw new WavegateError("unwritable", `Cannot write ${file}: ${messageOf(cause)}`, {
      hint: "Name a file, not a folder, in a place that you may write.",
    });
  }

  return {
    file,
    bytes: Buffer.byteLength(html),
    sessions,
    sessions_in_full: Math.min(sessions, SESSIONS_IN_FULL),
  };
}
