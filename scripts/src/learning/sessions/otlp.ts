import { createHash } from "node:crypto";
import type { SessionRecord } from "../session-record.ts";

type Value = string | number | boolean | string[] | null | undefined;

interface Span {
  /** Unique within the session. The span's id is made from it. */
  key: string;
  parent?: string;
  name: string;
  start: number | undefined;
  end: number | undefined;
  failure?: string;
  attributes: Record<string, Value>;
}

/** OTLP's numbers for a span's kind and status. */
const SPAN_KIND_INTERNAL = 1;
const STATUS_OK = 1;
const STATUS_ERROR = 2;
const ROOT = "session";

const millis = (time: string | undefined): number | undefined =>
  time === undefined ? undefined : Date.parse(time);
/** OTLP's JSON form has ids in hex and 64-bit numbers as text. */
const nanos = (ms: number): string => `${BigInt(Math.round(ms)) * 1_000_000n}`;
const hexId = (text: string, bytes: number): string =>
  createHash("sha256")
    .update(text)
    .digest("hex")
    .slice(0, bytes * 2);

function anyValue(key: string, value: NonNullable<Value>): object {
  if (Array.isArray(value)) {
    return { arrayValue: { values: value.map((stringValue) => ({ stringValue })) } };
  }
  if (typeof value === "string") return { stringValue: value };
  if (typeof value === "boolean") return { boolValue: value };
  // An attribute must keep one type, so a rate or a cost is a double even when it is whole.
  return /rate$|usd$/.test(key) ? { doubleValue: value } : { intValue: `${Math.round(value)}` };
}

function keyValues(attributes: Record<string, Value>, prefix = "wavegate."): object[] {
  const list: object[] = [];
  for (const [key, value] of Object.entries(attributes)) {
    if (value === null || value === undefined) continue;
    list.push({ key: prefix + key, value: anyValue(key, value) });
  }
  return list;
}

function workSpans({ tasks, gates, waves }: SessionRecord): Span[] {
  const parentOf = (wave: number | null | undefined): string => {
    const at = waves.findIndex((one) => one.wave === wave);
    return at < 0 ? ROOT : `wave ${at}`;
  };

  const taskSpans = tasks.map(
    ({ id, title, kind, role, issue, status, failures, files, reason, ...task }, at) => ({
      key: `task ${at}`,
      parent: parentOf(task.wave),
      name: `task ${id}`,
      start: millis(task.started_at),
      end: millis(task.completed_at),
      failure: status === "carried" ? (reason ?? "carried over") : undefined,
      attributes: { title, kind, role, issue, failures, files, refused_paths: task.refused_paths },
    }),
  );

  const gateSpans = gates.map(
    ({ wave, variant, passed, duration_ms, failed_checks, completed_at }, at) => {
      const end = millis(completed_at);
      return {
        key: `gate ${at}`,
        parent: parentOf(wave),
        name: `gate ${variant}`,
        start: end === undefined ? undefined : end - duration_ms,
        end,
        failure: passed ? undefined : `failed: ${failed_checks.join(", ")}`,
        attributes: { variant, duration_ms, failed_checks },
      };
    },
  );

  return [...taskSpans, ...gateSpans];
}

function waveSpans({ waves }: SessionRecord, work: Span[]): Span[] {
  return waves.map(({ wave, role, agent_count, files_changed, quality }, at) => {
    const key = `wave ${at}`;
    const times = work
      .filter(({ parent }) => parent === key)
      .flatMap(({ start, end }) => (start && end ? [start, end] : []));

    return {
      key,
      parent: ROOT,
      name: `wave ${wave} ${role}`.trim(),
      start: times.length > 0 ? Math.min(...times) : undefined,
      end: times.length > 0 ? Math.max(...times) : undefined,
      failure: /^fail/i.test(quality) ? quality : undefined,
      attributes: { wave, role, agents: agent_count, files_changed },
    };
  });
}

function rootSpan(session: SessionRecord, commits: string[]): Span {
  const { session_id, session_type, outcome, goal, branch, usage, effectiveness } = session;
  return {
    key: ROOT,
    name: `session ${session_type}`,
    start: millis(session.started_at),
    end: millis(session.completed_at),
    failure: outcome === "abandoned" ? outcome : undefined,
    attributes: {
      session_id,
      goal,
      branch,
      commits,
      completion_rate: effectiveness.completion_rate,
      ...usage,
    },
  };
}

/** A session as an OTLP/JSON trace. The same session always gets the same ids. */
export function toOtlp(session: SessionRecord, commits: string[], version: string): object {
  const seed = `${session.session_id} ${session.started_at}`;
  const work = workSpans(session);

  const encode = ({ key, parent, name, start, end, failure, attributes }: Span): object => {
    // A span without recorded times gets no length, at the session's start unless its own is known,
    // and is marked `time_unknown`.
    const from = start ?? Date.parse(session.started_at);
    const isTimed = start !== undefined && end !== undefined;
    return {
      traceId: hexId(seed, 16),
      spanId: hexId(`${seed} ${key}`, 8),
      parentSpanId: parent && hexId(`${seed} ${parent}`, 8),
      name,
      kind: SPAN_KIND_INTERNAL,
      startTimeUnixNano: nanos(from),
      endTimeUnixNano: nanos(isTimed ? Math.max(from, end) : from),
      attributes: keyValues({ ...attributes, time_unknown: isTimed ? undefined : true }),
      status:
        failure === undefined ? { code: STATUS_OK } : { code: STATUS_ERROR, message: failure },
    };
  };

  const spans = [rootSpan(session, commits), ...waveSpans(session, work), ...work].map(encode);
  const resource = { attributes: keyValues({ name: "wavegate", version }, "service.") };
  return {
    resourceSpans: [{ resource, scopeSpans: [{ scope: { name: "wavegate", version }, spans }] }],
  };
}
