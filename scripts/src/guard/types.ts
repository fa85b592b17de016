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
  dialect?: "posix" | "powershell";
}

export interface ShellWrite {
  /** Absolute, after `cd` and variables. Symlinks are not resolved. */
  path: string;
  /** Whether the path is a pattern, which the shell or a command such as `find` expands. */
  glob: boolean;
  kind: "write" | "remove" | "mkdir";
  recursive: boolean;
}

export interface GitCall {
  subcommand: string;
  /** What follows the subcommand. */
  args: string[];
  cwd: string;
}

export interface CommandJudgement {
  verdict: GuardVerdict;
  writes: ShellWrite[];
  /** The paths in `writes` that the command creates and then removes again. */
  transient: ReadonlySet<string>;
  git: GitCall[];
  /** The arguments of each call of Wavegate's CLI, however it was launched. */
  wavegate: string[][];
  /** The command's words, if it is a single simple command with no expansions or redirects. */
  plain: string[] | undefined;
}
