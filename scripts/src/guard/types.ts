export type GuardVerdict = { decision: "allow" } | Objection;

/**
 * Why a tool call is not simply allowed. `reason` names the rule and a safe alternative, but never
 * says how to switch the guard off.
 */
export interface Objection {
  decision: "warn" | "ask" | "deny";
  rule: string;
  reason: string;
  /** Other rules that the same call breaks, strictest first. Each needs its own allowance. */
  others?: Objection[];
  loss?: Loss;
}

export interface LostCommits {
  what: string;
  /** The command that brings them back. */
  wayBack: string;
}

/** The work that a call would destroy, as found in the repository. */
export interface Loss {
  /** Absolute paths. */
  files: string[];
  /** Those of `files` that git ignores. */
  ignored: string[];
  commits: LostCommits[];
  /** False if more may be lost than could be seen beforehand. */
  isComplete: boolean;
}

export type RuleSeverity = "block" | "ask" | "warn" | "off";

export type TargetMode = "truncate" | "append" | "delete";

/** A default rule, a rule that the project adds, or a project's override of a default rule. */
export interface GuardRule {
  id: string;
  severity: RuleSeverity;
  /** Commands with the arguments that they must have, or phrases of SQL. */
  patterns?: string[];
  rationale?: string;
  alternative?: string;
  /** Globs of files that the shell may not touch in the ways that `modes` lists. */
  targets?: string[];
  modes?: TargetMode[];
}

/** Plain JSON, holding only what the project changes: the defaults are built in. */
export interface GuardPolicy {
  rules: GuardRule[];
  /** Globs of further paths that may be deleted recursively. */
  regenerable: string[];
  /** Globs of further files that hold secrets. A leading `!` exempts. */
  secrets: string[];
  /** Globs of further branches that may not be rewritten, even with a lease. */
  protectedBranches: string[];
  warnings: string[];
}

export interface GuardContext {
  root: string;
  cwd: string;
  home: string;
  policy: GuardPolicy;
  /**
   * Called only once a rule has matched. If true, only the rules for secrets and for allowances
   * still apply.
   */
  allowDestructive(): boolean;
  /**
   * Whether a file's uncommitted changes are the caller's own, so that it may replace them. It
   * `discards` them if it deletes the file or takes its content from git.
   */
  isOwnWork?(path: string, discards: boolean): boolean;
  /** The command is for later, so what the repository holds now proves nothing. */
  runsLater?: true;
  dialect?: "posix" | "powershell";
}

export interface ShellWrite {
  /** Absolute, after `cd` and variables. Symlinks are not resolved. */
  path: string;
  /** Whether the path is a pattern, which the shell or a command such as `find` expands. */
  glob: boolean;
  kind: "write" | "remove" | "mkdir";
  recursive: boolean;
  /** The revision whose version git writes; empty for the index. */
  restoresFrom?: string;
}

export interface GitCall {
  subcommand: string;
  /** What follows the subcommand. */
  args: string[];
  cwd: string;
}
