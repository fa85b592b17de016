import type { Learning } from "../learning/learning.ts";
import type { SessionRecord } from "../learning/session-record.ts";
import { codeSpan } from "../text/markdown.ts";
import { clip, oneLine } from "../text/phrases.ts";

/** A note before it has a file. */
export interface DraftNote {
  kind: "session" | "learning";
  /** Distinguishes this record from another that would get the same file name. */
  identity: string;
  slug: string;
  frontmatter: Record<string, unknown>;
  body: string;
}

export function slugOf(text: string, fallback: string): string {
  const ascii = text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const slug = ascii
    .replace(/[^a-z0-9]+/g, "-")
    .slice(0, 56)
    .replace(/^-|-$/g, "");
  // Windows reserves some file names for devices.
  return slug.length < 2 || /^(?:con|prn|aux|nul|com\d|lpt\d)$/.test(slug) ? fallback : slug;
}

/**
 * Recorded text must not become a link, an embed, a tag, HTML or a code block that a plugin runs.
 */
const escapeMarkdown = (text: string): string => text.replace(/[\\`[\]<#|%$~]/g, "\\$&");
const escapedLine = (text: string): string => escapeMarkdown(oneLine(text));
const day = (time: string): string => new Date(time).toISOString().slice(0, 10);
const section = (heading: string, lines: string[]): string[] =>
  lines.some(Boolean) ? [`## ${heading}`, lines.join("\n")] : [];

export function sessionNote(session: SessionRecord, project: string): DraftNote {
  const {
    session_id,
    session_type,
    goal,
    waves,
    tasks,
    carryover,
    handoff,
    agent_summary: agents,
  } = session;

  const title = clip(oneLine(goal) || `Session ${session_id}`, 200);
  const rows = waves.map(
    (wave) =>
      `| ${wave.wave} | ${escapedLine(wave.role)} | ${wave.agent_count} | ${wave.files_changed} | ${escapedLine(wave.quality)} |`,
  );
  const body = [
    `# ${escapedLine(title)}`,
    [
      `- Session: ${codeSpan(session_id)} (${escapedLine(session_type)}, ${session.outcome})`,
      `- Minutes: ${Math.round(session.duration_seconds / 60)}`,
      `- Agents: ${agents.complete} complete, ${agents.partial} partial, ${agents.failed} failed`,
      `- Files changed: ${session.total_files_changed}`,
    ].join("\n"),
    ...section(
      "Waves",
      rows.length > 0
        ? ["| Wave | Role | Agents | Files | Gate |", "|---|---|---|---|---|", ...rows]
        : [],
    ),
    ...section(
      "Tasks",
      tasks.map((task) => `- ${escapedLine(task.title)}: ${task.status}`),
    ),
    ...section(
      "Carried over",
      carryover.map(({ title, issue }) => {
        const suffix = issue ? ` (issue ${issue})` : "";
        return `- ${escapedLine(title)}${suffix}`;
      }),
    ),
    ...section("Handoff", [escapeMarkdown(handoff.trim())]),
  ];

  const tags = [`session/${slugOf(session_type, "other")}`];
  return {
    kind: "session",
    identity: `${session_id} ${session.started_at}`,
    slug: slugOf(session_id, "session"),
    frontmatter: {
      type: "session",
      title,
      created: day(session.started_at),
      updated: day(session.completed_at),
      tags,
      project,
    },
    body: body.join("\n\n"),
  };
}

/** `sessionNoteName` is the note of the session that it came from, if the vault has one. */
export function learningNote(
  learning: Learning,
  project: string,
  sessionNoteName: string | undefined,
): DraftNote {
  const {
    id,
    type,
    subject,
    insight,
    evidence,
    confidence,
    source_session,
    created_at,
    updated_at,
    expires_at,
  } = learning;

  const title = clip(oneLine(subject), 200);
  return {
    kind: "learning",
    identity: id,
    slug: slugOf(subject, "learning"),
    frontmatter: {
      type: "learning",
      title,
      status: confidence > 0.8 ? "verified" : "draft",
      created: day(created_at),
      updated: day(updated_at ?? created_at),
      expires: day(expires_at),
      tags: [`learning/${slugOf(type, "other").slice(0, 50).replace(/-$/, "")}`],
      confidence,
      project,
    },
    body: [
      `# ${escapedLine(title)}`,
      escapeMarkdown(insight.trim()),
      ...section("Evidence", [escapeMarkdown(evidence.trim())]),
      ...section("Source", [
        sessionNoteName ? `[[${sessionNoteName}]]` : escapedLine(source_session),
      ]),
    ].join("\n\n"),
  };
}
