import { z } from "zod";
import { SESSION_TYPES } from "../config/session-config.ts";
import { REPORT_STATUSES } from "../engine/events.ts";
import { advance } from "../session/actions/advance.ts";
import { report } from "../session/actions/report.ts";
import { start } from "../session/actions/start.ts";
import { readStatus } from "../session/actions/status.ts";
import { submitPlan } from "../session/actions/submit-plan.ts";
import {
  currentConversation,
  findOpenSession,
  requireSession,
} from "../session/journal/find-session.ts";
import { tooLarge, USER_FILE_LIMIT } from "../store/files.ts";
import { findProjectRoot } from "../store/layout.ts";
import { clientOutcome, clientStep } from "./client-step.ts";
import { defineTool, type McpTool, READS, RECORDS, sessionId } from "./tool.ts";

function withinLimit(name: string, text: string): string {
  if (Buffer.byteLength(text) > USER_FILE_LIMIT) throw tooLarge(name);
  return text;
}

const statusTool = defineTool(
  {
    name: "status",
    description: "Shows where the session stands. Changes nothing.",
    annotations: READS,
  },
  { session: sessionId },
  ({ session: id }, { cwd }) => {
    const session =
      id === undefined ? findOpenSession(findProjectRoot(cwd)) : requireSession(cwd, { id });
    if (!session) {
      return {
        session: null,
        status: "idle",
        say: "No session is open. Call `start` to open one.",
      };
    }

    return { ...readStatus(session), command: undefined };
  },
);

const startTool = defineTool(
  {
    name: "start",
    description:
      "Opens a session and returns the project's overview, or asks about one that is unfinished.",
    annotations: { ...RECORDS, openWorldHint: true },
  },
  {
    type: z
      .enum(SESSION_TYPES)
      .optional()
      .describe("The kind of session; else the recommended one."),
  },
  async ({ type }, { cwd }) => {
    const step = await start(cwd, { type, conversation: currentConversation() });
    // `bootstrap` offers a slash command, which only Claude Code has.
    return { ...clientStep(findProjectRoot(cwd), step), bootstrap: undefined };
  },
);

const planTool = defineTool(
  {
    name: "plan",
    description:
      "Validates a plan or a revision and returns its waves. `start` returns the plan's schema.",
    annotations: { ...RECORDS, idempotentHint: true },
  },
  {
    plan: z
      .union([z.string(), z.record(z.string(), z.unknown())])
      .describe(
        "{goal, tasks: [{id, title, role, paths, needs, brief, accept: [{run}]}]}, or the same as YAML.",
      ),
    session: sessionId,
  },
  async ({ plan, session: id }, { cwd }) => {
    const session = requireSession(cwd, { id });
    const text = withinLimit(
      "The plan",
      typeof plan === "string" ? plan : JSON.stringify(plan, null, 1),
    );
    return clientStep(session.root, await submitPlan(session, text, "plan"));
  },
);

const nextTool = defineTool(
  {
    name: "next",
    description: "Runs the checks that are due and returns the one step to take. Safe to repeat.",
    annotations: { ...RECORDS, idempotentHint: true },
  },
  { session: sessionId },
  async ({ session: id }, { cwd }) => {
    const session = requireSession(cwd, { id, orEnded: true });
    return clientOutcome(session, await advance(session));
  },
);

const reportTool = defineTool(
  {
    name: "report",
    description:
      "Ends the work on a task. `done` is a claim: `next` then runs the task's acceptance.",
    annotations: { ...RECORDS, idempotentHint: true },
  },
  {
    task: z.string(),
    status: z.enum(REPORT_STATUSES),
    note: z.string().default("").describe("One line: what was done, or what remains."),
    findings: z
      .string()
      .optional()
      .describe("The text that the brief asks for as its report file."),
    paths: z.array(z.string()).default([]).describe("The paths that a blocked task needs."),
    session: sessionId,
  },
  ({ session: id, findings, ...claim }, { cwd }) =>
    report(requireSession(cwd, { id }), {
      ...claim,
      findingsText: findings && withinLimit("The report", findings),
    }),
);

export const SESSION_TOOLS: McpTool[] = [statusTool, startTool, planTool, nextTool, reportTool];
