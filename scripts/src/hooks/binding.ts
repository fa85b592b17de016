import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { appendEvents } from "../session/journal/append.ts";
import { fileNameFor, type Session, sessionPath } from "../session/journal/session-files.ts";
import { listIfPresent, readIfPresent } from "../store/files.ts";
import { readRecord, writeRecord } from "../store/json-lines.ts";
import { parseObject } from "../store/json-values.ts";
import { type Payload, textOf } from "./payload.ts";

const BINDING_VERSION = 1;

/** What an agent was launched for. */
export interface Binding {
  /**
   * The host's id for the tool call that launched the task's agent. Agents nested under that agent
   * share it.
   */
  launch: string;
  /** null for an agent that has no task. */
  task: string | null;
  /** Launched at the user's own request, so it acts for the coordinator. */
  forUser: boolean;
  /** Launched by a task's agent, not by the coordinator. */
  nested: boolean;
  /** For a nested agent, the task's own agent. */
  owner?: string;
}

const launchFile = (session: Session, call: string): string =>
  sessionPath(session, "launches", `${fileNameFor(call)}.jsonl`);
const agentFile = (session: Session, agent: string): string =>
  sessionPath(session, "agents", `${fileNameFor(agent)}.jsonl`);

export function recordLaunch(session: Session, call: string, binding: Binding): void {
  writeRecord(launchFile(session, call), BINDING_VERSION, binding);
}

/** Ties an agent to the call that launched it, once the host has shown which that was. */
export function bindAgent(session: Session, agent: string, call: string): Binding | undefined {
  const binding = readRecord<Binding>(launchFile(session, call), BINDING_VERSION);
  if (binding) writeRecord(agentFile(session, agent), BINDING_VERSION, binding);
  return binding;
}

/**
 * An agent's binding. The host gives a subagent's hooks only the agent's id, so the first time the
 * launching call is read from the metadata file beside the transcript.
 */
export function bindingOf(session: Session, agent: string, { raw }: Payload): Binding | undefined {
  const known = readRecord<Binding>(agentFile(session, agent), BINDING_VERSION);
  if (known) return known;

  const folder = textOf(raw.transcript_path).replace(/\.jsonl$/, "");
  if (!folder) return undefined;

  const metadata = readIfPresent(
    join(folder, "subagents", `agent-${fileNameFor(agent)}.meta.json`),
  );
  const call = textOf(parseObject(metadata ?? "")?.toolUseId);
  return call ? bindAgent(session, agent, call) : undefined;
}

/**
 * Records in the journal, once, that an agent's task is unknown, so that it may write the whole
 * wave's paths.
 */
export function noteUntied(session: Session, agent: string): void {
  const file = sessionPath(session, "untied", `${fileNameFor(agent)}.txt`);
  if (existsSync(file)) return;
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, "", { flag: "wx" });
  appendEvents(session, [{ type: "agent-untied", agent }]);
}

/** The launches whose agents have been seen. */
export function launchesThatRan(session: Session): Set<string | undefined> {
  const folder = sessionPath(session, "agents");
  return new Set(
    listIfPresent(folder).map(
      (name) => readRecord<Binding>(join(folder, name), BINDING_VERSION)?.launch,
    ),
  );
}
