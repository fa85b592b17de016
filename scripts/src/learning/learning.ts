import { createHash } from "node:crypto";
import type { JsonObject } from "../store/json-values.ts";
import { DAY_MS, type DateLike } from "../text/days.ts";
import { clip } from "../text/phrases.ts";
import { numberOf, textIfAny, textsOf, timeOf } from "./loose-values.ts";

export const LEARNING_VERSION = 1;
export const NEW_CONFIDENCE = 0.5;

/** What a learning says. Its type and subject are its identity. */
export interface Lesson {
  type: string;
  subject: string;
  insight: string;
  evidence: string;
  /**
   * The files and globs that it concerns. It goes only into the briefs of tasks that may write
   * them.
   */
  paths?: string[];
  /** The most agents at once, for the session type in the subject. */
  wave_size?: number;
}

/** One line of learnings.jsonl. Fields that we do not know are carried along. */
export interface Learning extends Lesson {
  schema_version: number;
  id: string;
  confidence: number;
  source_session: string;
  created_at: string;
  expires_at: string;
  /** When it was last confirmed or contradicted. */
  updated_at?: string;
  /** The end of the newest session that was counted for it, so that none counts twice. */
  evidence_until?: string;
  /**
   * The latest sessions whose close has decayed it, so that a repeated close does not decay it
   * twice.
   */
  settled_by?: string[];
}

/** How long a stored learning without an expiry date lasts, by its type. Others last 60 days. */
const DAYS_BY_TYPE: [RegExp, number][] = [
  [/^mode-selector-accuracy$/, 30],
  [/^(fragile-file|effective-sizing|recurring-issue)$/, 45],
  [/^((workflow|proven|anti)-pattern|autopilot-effectiveness)$/, 90],
];

export const learningKey = ({ type, subject }: Pick<Lesson, "type" | "subject">): string =>
  `${type}\n${subject}`;
export const touchedAt = (learning: Learning): string => learning.updated_at ?? learning.created_at;
export const isoTime = (time: DateLike, daysLater = 0): string =>
  new Date(new Date(time).getTime() + daysLater * DAY_MS).toISOString();

/** Where the models that wrote older lines put what they had learned. */
const INSIGHT_FIELDS = [
  "insight",
  "body",
  "description",
  "recommendation",
  "observation",
  "lesson",
  "narrative",
  "content",
  "summary",
  "text",
];

const firstText = (raw: JsonObject, fields: string[]): string | undefined =>
  fields.map((field) => textIfAny(raw[field])).find(Boolean);

function evidenceText(value: unknown): string {
  if (Array.isArray(value)) return value.map(evidenceText).join("; ");
  return typeof value === "object" && value !== null
    ? JSON.stringify(value)
    : (textIfAny(value) ?? "");
}

/**
 * Reads a line of learnings.jsonl, with defaults for missing fields. Undefined if it lacks a type,
 * or says nothing.
 */
export function normalizeLearning(raw: JsonObject, now: DateLike): Learning | undefined {
  const type = textIfAny(raw.type);
  const evidence = evidenceText(raw.evidence ?? raw.evidence_sessions);
  const stated = firstText(raw, INSIGHT_FIELDS);
  const subject = firstText(raw, ["subject", "name", "title"]) ?? (stated && clip(stated, 80));
  const insight = stated ?? textIfAny(evidenceText(raw.evidence));
  if (!type || !subject || !insight) return undefined;

  const paths = raw.paths ?? raw.file_paths ?? raw.files;
  const created = timeOf(raw.created_at) ?? isoTime(now);
  const days = DAYS_BY_TYPE.find(([types]) => types.test(type))?.[1] ?? 60;
  const isNegative = Number(raw.confidence) < 0;
  const confidence = numberOf(raw.confidence) ?? (isNegative ? 0 : NEW_CONFIDENCE);

  return {
    ...raw,
    schema_version: LEARNING_VERSION,
    id:
      textIfAny(raw.id) ??
      createHash("sha256").update(learningKey({ type, subject })).digest("hex").slice(0, 32),
    type,
    subject,
    insight,
    evidence,
    confidence: Math.min(1, confidence),
    source_session:
      firstText(raw, ["source_session", "session_id"]) ?? textsOf(raw.sessions)[0] ?? "",
    created_at: created,
    expires_at: timeOf(raw.expires_at) ?? isoTime(created, days),
    updated_at: timeOf(raw.updated_at ?? raw.last_seen),
    evidence_until: timeOf(raw.evidence_until),
    settled_by: raw.settled_by === undefined ? undefined : textsOf(raw.settled_by),
    paths: paths === undefined ? undefined : textsOf(paths),
    wave_size: Math.floor(numberOf(raw.wave_size) ?? 0) || undefined,
  };
}
