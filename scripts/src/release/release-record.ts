import { readRecord, writeRecord } from "../store/json-lines.ts";
import { ensureStateDir, statePath } from "../store/layout.ts";

const RELEASE_VERSION = 1;

export const RELEASE_STAGES = ["ready", "bump", "gate", "tag", "ci", "publish"] as const;
export type ReleaseStage = (typeof RELEASE_STAGES)[number];

/** The branches of a project that releases through staging. */
export interface StagingFlow {
  develop: string;
  staging: string;
  main: string;
}

export interface ReleaseRecord {
  version: string;
  tag: string;
  /** `waiting`: for the user's confirmation, or for CI. */
  status: "running" | "waiting" | "failed" | "released" | "aborted";
  /** The stage that is due. All before it have passed. */
  stage: ReleaseStage;
  say: string;
  push: boolean;
  confirmed: boolean;
  /** The branch that gets the bump. */
  branch: string;
  flow: StagingFlow | null;
  remote: string | null;
  /** The version before, and the files that the bump changes. */
  from: string | null;
  files: string[];
  /** Open pull requests, which the user may want reviewed first. */
  pull_requests: { number: number; title: string; url: string; branch: string }[];
  /** The commit that raised the version. */
  bump: string | null;
  /** The commit that passed the gate. */
  commit: string | null;
  url: string | null;
  /** The issue that a red stage filed. */
  issue: number | null;
  warnings: string[];
}

const recordFile = (root: string): string => statePath(root, "release", "release.jsonl");
/** The user may edit this until the release is published. */
export const releaseNotesFile = (root: string): string => statePath(root, "release", "notes.txt");

export const loadRelease = (root: string): ReleaseRecord | undefined =>
  readRecord<ReleaseRecord>(recordFile(root), RELEASE_VERSION);

export function saveRelease(root: string, record: ReleaseRecord): void {
  ensureStateDir(root);
  writeRecord(recordFile(root), RELEASE_VERSION, record);
}

export const isReleaseOver = ({ status }: ReleaseRecord): boolean =>
  status === "released" || status === "aborted";
