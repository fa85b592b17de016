import { statePath } from "../../store/layout.ts";

/** Names one session in one repository. */
export interface Session {
  root: string;
  id: string;
}

export const sessionPath = ({ root, id }: Session, ...parts: string[]): string =>
  statePath(root, "sessions", id, ...parts);

export const journalFile = (session: Session): string => sessionPath(session, "journal.jsonl");
export const planFile = (session: Session): string => sessionPath(session, "plan.txt");
export const briefFile = (session: Session, task: string): string =>
  sessionPath(session, "briefs", `${task}.txt`);
/** The brief as a hook hands it over, for an agent whose last message is its report. */
export const carriedBriefFile = (session: Session, task: string): string =>
  sessionPath(session, "briefs", "carried", `${task}.txt`);
export const reportFile = (session: Session, task: string): string =>
  sessionPath(session, "reports", `${task}.txt`);
export const issueFile = (session: Session, issue: number): string =>
  sessionPath(session, "issues", `${issue}.txt`);
export const workerLock = (session: Session): string => sessionPath(session, "worker.lock");

/** Holds one view for each open session. */
export const openDir = (root: string): string => statePath(root, "open");
export const viewFile = ({ root, id }: Session): string => statePath(root, "open", `${id}.jsonl`);

/** Makes an id from the host safe as a file name. */
export const fileNameFor = (hostId: string): string => hostId.replace(/[^\w-]/g, "_").slice(0, 200);
