import { LimitReached, MAX_DEPTH, tooDeep } from "./limits.ts";
import type { SyntaxNode } from "./syntax.ts";

/** One program that the command runs, with its words expanded. */
export interface ProgramCall {
  /** Lower case, without folder or `.exe`. */
  name: string;
  /** The first word as it was written. */
  program: string;
  args: string[];
  stdin: string | undefined;
  shell: Shell;
}

/** Something that must be so for a part of the command to run at all. */
export interface Condition {
  succeeded?: ProgramCall;
  /** A path at which there is no file. */
  absent?: string;
}

/** Simulates a program that another program starts, and returns what it prints. */
export type RunWords = (words: readonly string[], shell: Shell, stdin?: string) => string;

/** Receives everything that a command would do, in order. */
export interface Observer {
  call(call: ProgramCall): void;
  redirect(target: string, appends: boolean, shell: Shell): void;
  runsDownload(shell: Shell): void;
  makesTemp(path: string): void;
}

/** What the whole analysis of one command shares. */
export interface Analysis {
  root: string;
  home: string;
  observer: Observer;
  /**
   * How much work is left, roughly in characters. The budget keeps the time linear in the input,
   * however much loops and variables multiply it.
   */
  budget: number;
  depth: number;
  /** The text of files that the command has written so far. */
  files: Map<string, string>;
  /** Traps, which run at the end. */
  deferred: (() => void)[];
  activeFunctions: Set<string>;
  /** For the part that is being simulated. */
  conditions: readonly Condition[];
  lastCall?: ProgramCall;
  /** Simulates shell source, and returns what it prints. */
  runSource(source: string, shell: Shell, stdin?: string): string;
  runNode(node: SyntaxNode, shell: Shell, stdin?: string): string;
}

export interface Shell {
  analysis: Analysis;
  parent?: Shell;
  cwd: string;
  /** Every variable is a list; `@` holds the positional parameters. */
  variables: Map<string, string[]>;
  functions: Map<string, SyntaxNode>;
  /**
   * `remote` is another machine or a running container; `throwaway` is a container that shares no
   * folder.
   */
  place: "local" | "remote" | "throwaway";
  /** Set after a syntax error or a guess at a program's name. The guard then asks, not denies. */
  unsure: boolean;
}

export function spendBudget({ analysis }: Shell, amount: number): void {
  analysis.budget -= amount;
  if (analysis.budget < 0) throw new LimitReached("its loops and expansions multiply too far");
}

/** Runs `work` one level deeper, and ends the analysis if that exceeds the depth limit. */
export function nested<T>({ analysis }: Shell, work: () => T): T {
  if (++analysis.depth > MAX_DEPTH) throw tooDeep();
  const result = work();
  analysis.depth--;
  return result;
}

/** A child shell: it sees its parent's variables and functions, but cannot change them. */
export function subshell(
  parent: Shell,
  changes?: Partial<Pick<Shell, "cwd" | "place" | "unsure">>,
): Shell {
  return { ...parent, parent, variables: new Map(), functions: new Map(), ...changes };
}

export function variable(shell: Shell | undefined, name: string): string[] | undefined {
  return shell && (shell.variables.get(name) ?? variable(shell.parent, name));
}

export function functionBody(shell: Shell | undefined, name: string): SyntaxNode | undefined {
  return shell && (shell.functions.get(name) ?? functionBody(shell.parent, name));
}
