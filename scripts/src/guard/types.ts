export type GuardVerdict = { decision: "allow" } | Objection;

/** The reason names the rule and a safe way to the same end, never how to switch the guard off. */
export interface Objection {
  decision: "warn" | "ask" | "deny";
  rule: string;
  reason: string;
  /** The further rules that the same call breaks, strictest first. An allowance for one does not cover these. */
  others?: Objection[];
}

export type RuleSeverity = "block" | "ask" | "warn" | "off";

export type TargetMode = "truncate" | "append" | "delete";

/** A default rule, a rule of the project's own, or its change to the default rule of the same id. */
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
  /** Asked only when a rule objects. Lifts the destructive rules, not those for secrets. */
  allowDestructive(): boolean;
  dialect?: "posix" | "powershell";
}

export interface ShellWrite {
  /** Absolute, after `cd` and variables. Symlinks are not resolved. */
  path: string;
  /** The path is a pattern: the shell, or a command such as `find`, picks the files. */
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
  /** The paths in `writes` that are there neither before the command nor after it. */
  fleeting: ReadonlySet<string>;
  git: GitCall[];
  /** The arguments of each call of Wavegate's CLI, however it was launched. */
  wavegate: string[][];
  /** The words, only where the whole command is one simple command of literal words and nothing else. */
  plain: string[] | undefined;
}
