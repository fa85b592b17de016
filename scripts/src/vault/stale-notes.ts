import type { SessionConfig } from "../config/session-config.ts";
import { daysBetween } from "../text/days.ts";
import type { Note, Vault } from "./open-vault.ts";

type Thresholds = SessionConfig["vault-staleness"]["thresholds"];

export interface StaleNote {
  rule: "stale-note" | "unsynced-overview";
  file: string;
  line: number | undefined;
  severity: "high" | "medium" | "low";
  message: string;
}

/** The notes that describe a project as it is now. Meeting notes and the like may age. */
const STATUS_NOTE = /^(01-projects\/[^/]+)\/(?:_overview|context|decisions|people)\.md$/;

function severityOf(age: number, limit: number): StaleNote["severity"] {
  if (age > limit * 3) return "high";
  return age > limit * 2 ? "medium" : "low";
}

function checkAge(
  { path, data, lineOf }: Note,
  statedTier: unknown,
  thresholds: Thresholds,
): StaleNote[] {
  const tier =
    (["top", "archived"] as const).find((name) => name === String(statedTier).toLowerCase()) ??
    "active";
  const age = daysBetween(String(data.updated), Date.now());
  const limit = thresholds[tier];
  const note = { rule: "stale-note", file: path, line: lineOf(["updated"]) } as const;
  if (Number.isNaN(age)) {
    return [
      { ...note, severity: "low", message: 'It has no "updated" date, so its age is unknown.' },
    ];
  }
  if (age <= limit) return [];

  const severity = severityOf(age, limit);
  return [
    {
      ...note,
      severity,
      message: `It was updated ${age} days ago; the limit for ${tier} projects is ${limit}.`,
    },
  ];
}

function checkSyncLag({ path, data, lineOf }: Note): StaleNote[] {
  const lag = daysBetween(String(data.lastSync), String(data.lastCommit));
  if (Number.isNaN(lag) || lag < 1) return [];

  const message = `Its lastSync is ${lag} days before its lastCommit.`;
  return [
    {
      rule: "unsynced-overview",
      file: path,
      line: lineOf(["lastSync"]),
      severity: lag >= 7 ? "medium" : "low",
      message,
    },
  ];
}

/**
 * Project notes that are older than their project's tier allows. A project with a `_passive.md` is
 * left alone.
 */
export function staleNotes({ notes }: Vault, thresholds: Thresholds): StaleNote[] {
  const byPath = new Map(notes.map((note) => [note.path, note]));
  return notes.flatMap((note) => {
    const project = STATUS_NOTE.exec(note.path)?.[1];
    if (!project || !note.checked || byPath.has(`${project}/_passive.md`)) return [];
    // A note that a tool syncs with a repository is judged by how far it lags, not by its age.
    if (note.data.lastSync && note.data.lastCommit) return checkSyncLag(note);
    return checkAge(note, byPath.get(`${project}/_overview.md`)?.data.tier, thresholds);
  });
}
