import { isAbsolute } from "node:path";
import { resolveTarget } from "../scope/resolve-target.ts";
import { forwardSlashes } from "../text/slashes.ts";
import { DEFAULTS, RULE_ALLOWANCE, RULE_SECRETS } from "./defaults.ts";
import { writeRuleMatches } from "./judge-write.ts";
import { displayText, isGlob, isUnresolved, withoutGlobMarks } from "./marks.ts";
import { isAbsent } from "./on-disk.ts";
import { locate } from "./paths.ts";
import { destroysData, sqlStatementsOf, usesTestDatabase } from "./rules/database.ts";
import { deletionRuleMatch } from "./rules/deletion.ts";
import { altersDevice } from "./rules/devices.ts";
import { gitRules } from "./rules/git.ts";
import { removesHook } from "./rules/git-hooks.ts";
import { deletesRemoteRef } from "./rules/git-remote.ts";
import { NewFolders } from "./rules/new-folders.ts";
import { grantsAllowance, wavegateArguments } from "./rules/own-cli.ts";
import { matchesPolicyPath } from "./rules/path-patterns.ts";
import { isHelpOrDryRun, matchesCommand, matchesPhrase } from "./rules/patterns.ts";
import { loosensPermissions } from "./rules/permissions.ts";
import type { RuleMatch } from "./rules/rule-match.ts";
import { type GitCommand, readGitCommand } from "./shell/git-command.ts";
import { gitOptions } from "./shell/git-options.ts";
import { LimitReached } from "./shell/limits.ts";
import type { Observer, ProgramCall, Shell } from "./shell/state.ts";
import { impliedGitSubcommand } from "./shell/tracker-git.ts";
import type { ChangeStep, CommandStep } from "./stakes/steps.ts";
import { suspectedRule } from "./stakes/suspects.ts";
import { isScratchPath } from "./temp-paths.ts";
import type { GitCall, GuardContext, ShellWrite, TargetMode } from "./types.ts";
import type { FileChange } from "./writes/change.ts";
import { writeEffect } from "./writes/effect.ts";
import { fileChanges } from "./writes/file-changes.ts";

const WRITE_KINDS = {
  write: "write",
  backup: "write",
  mode: "write",
  delete: "remove",
  move: "remove",
  mkdir: "mkdir",
} as const;

/**
 * Each segment of a path costs a file system call, which is far slower than reading text. This
 * limit is enough for about 10,000 files.
 */
const MAX_DISK_LOOKUPS = 80_000;

const commandText = ({ program, args }: ProgramCall): string =>
  [program, ...args.slice(0, 20)].join(" ");

/**
 * `locate` removes `..` as text, but the operating system follows symlinks first. If the two lead
 * to different places, this returns the path with its `..` kept. Otherwise it returns `located`.
 */
function throughLinks(cwd: string, word: string, located: string): string {
  if (!/(^|\/)\.\.(\/|$)/.test(word)) return located;

  const written = isAbsolute(word) ? word : `${cwd}/${word}`;
  const normalized = locate(cwd, word);
  if (isUnresolved(written) || isUnresolved(normalized) || !located.startsWith(normalized)) {
    return located;
  }

  if (resolveTarget(written) === resolveTarget(normalized)) return located;
  return written + located.slice(normalized.length);
}

/** Collects what a command does, and the rules that it breaks. */
export class CommandInspector implements Observer {
  readonly matches: RuleMatch[] = [];
  readonly writes: ShellWrite[] = [];
  readonly steps: CommandStep[] = [];
  readonly git: GitCall[] = [];
  readonly wavegate: string[][] = [];
  readonly transient = new Set<string>();
  readonly #written = new Set<string>();
  readonly #context: GuardContext;
  readonly #newFolders: NewFolders;
  /** For each change that was looked at, the rules that it breaks by the name of its file. */
  readonly #seen = new Map<string, RuleMatch[]>();
  #diskLookups = 0;

  constructor(context: GuardContext) {
    this.#context = context;
    this.#newFolders = new NewFolders(context.root);
  }

  call(call: ProgramCall): void {
    const wavegateArgs = wavegateArguments(call);
    if (wavegateArgs) this.wavegate.push(wavegateArgs.map(displayText));
    if (grantsAllowance(call)) {
      this.matches.push({ rule: RULE_ALLOWANCE, subject: commandText(call) });
    }

    const git = call.name === "git" ? readGitCommand(call) : undefined;
    const { cwd, analysis } = call.shell;
    const step = this.#addStep({ call, git, cwd, conditions: analysis.conditions }, call.shell);
    if (git) {
      this.#inspectGit(call, git, step);
    } else if (call.name === "gh" || call.name === "glab") {
      const subcommand = impliedGitSubcommand(call);
      if (subcommand) this.#recordGit({ subcommand, args: [], cwd: call.shell.cwd }, call.shell);
    }

    for (const rule of this.#commandRules(call)) {
      const weighed = rule === "git-erase-history" ? step : undefined;
      this.#report({ rule, subject: commandText(call), step: weighed }, call.shell);
    }

    if (call.shell.place === "throwaway" || call.args[0] === "--help") return;

    for (const change of fileChanges(call, this.#newFolders.named)) {
      this.#inspectProgramChange(call, change);
    }
  }

  redirect(word: string, appends: boolean, shell: Shell): void {
    if (shell.place === "throwaway" || word === "") return;

    const change: FileChange = {
      word,
      path: locate(shell.cwd, word),
      kind: "write",
      recursive: false,
    };
    const effect = appends ? "edits" : "replaces";
    const step = { change, effect, cwd: shell.cwd, conditions: shell.analysis.conditions } as const;
    this.#inspectChange(step, shell, appends ? "append" : "truncate");
  }

  runsDownload(shell: Shell): void {
    if (shell.place !== "throwaway") {
      this.#report({ rule: "download-to-shell", subject: "curl … | sh" }, shell);
    }
  }

  makesTemp(path: string): void {
    this.#countDiskLookups(path);
    this.#newFolders.add(path);
  }

  /**
   * Adds the suspicions. They wait for the end, since a redirect is seen before the program that
   * fills it.
   */
  addSuspicions(): void {
    const matched = new Set(this.matches.map(({ step }) => step));
    const seen = new Set<string>();
    for (const [at, step] of this.steps.entries()) {
      if (!step.change || matched.has(at)) continue;

      const { path, kind, source, word } = step.change;
      const key = [path, kind, source, step.effect, step.conditions.length].join();
      const rule = seen.has(key) ? undefined : suspectedRule(step, this.#context);
      seen.add(key);
      if (rule) this.matches.push({ rule, subject: word, step: at, isSuspicion: true });
    }
  }

  /** Returns the step's number. What happens on another machine is no step. */
  #addStep(step: CommandStep, shell: Shell): number | undefined {
    return shell.place === "local" ? this.steps.push(step) - 1 : undefined;
  }

  /** `git show HEAD:f > f` restores f, as `git restore` would. */
  #noteRevert({ args, cwd }: GitCommand): void {
    const [, revision, name] = /^([^:]*):(.+)/.exec(args.at(-1) ?? "") ?? [];
    if (revision === undefined || name === undefined) return;

    const path = locate(
      name.startsWith(".") && name.includes("./") ? cwd : this.#context.root,
      name,
    );
    const redirect = this.steps.slice(-4).find((step) => !step.call && step.change?.path === path);
    const write = this.writes.findLast((each) => each.path === path);
    if (!redirect?.change || redirect.effect !== "replaces" || !write) return;
    redirect.reverts = true;
    write.restoresFrom = revision;
  }

  #report(match: RuleMatch | undefined, shell: Shell): void {
    if (match) this.matches.push({ ...match, unsure: match.unsure || shell.unsure });
  }

  #countDiskLookups(path: string): void {
    const segments = forwardSlashes(path).split("/").length;
    // Each lookup walks the path from its start, so very deep paths cost quadratically more.
    this.#diskLookups += segments + (segments * segments) / 20;
    if (this.#diskLookups > MAX_DISK_LOOKUPS) throw new LimitReached("it names thousands of files");
  }

  #recordGit(git: GitCall, shell: Shell): void {
    if (shell.place !== "local") return;
    const cwd = isUnresolved(git.cwd) ? this.#context.cwd : displayText(git.cwd);
    this.git.push({
      subcommand: displayText(git.subcommand),
      args: git.args.map(displayText),
      cwd,
    });
  }

  #inspectGit(call: ProgramCall, git: GitCommand, step: number | undefined): void {
    const { shell } = call;
    this.#recordGit(git, shell);
    if (git.subcommand === "show" || git.subcommand === "cat-file") this.#noteRevert(git);
    if (git.subcommand === "init")
      this.makesTemp(locate(git.cwd, gitOptions(git).operands[0] ?? "."));
    // The rules for these two read refs from the disk.
    if (["checkout", "push"].includes(git.subcommand)) this.#countDiskLookups(git.cwd);

    const protectedBranches = [
      ...DEFAULTS["protected-branches"],
      ...this.#context.policy.protectedBranches,
    ];
    const throwaway =
      this.#newFolders.holds(git.cwd) &&
      isScratchPath(git.cwd, this.#context.root, this.#context.home);
    for (const rule of gitRules(git, shell, protectedBranches, throwaway)) {
      this.#report({ rule, subject: commandText(call), step }, shell);
    }
  }

  /** The ids of the rules that a call breaks by its words or its SQL, whatever files it changes. */
  #commandRules(call: ProgramCall): string[] {
    if (isHelpOrDryRun(call.args)) return [];

    const statements = sqlStatementsOf(call);
    const ids: string[] = [];

    for (const { id, patterns } of DEFAULTS.rules) {
      if (!patterns?.some((pattern) => matchesCommand(pattern, call))) continue;
      if (id !== "database-reset" || !usesTestDatabase(call)) ids.push(id);
    }

    for (const { id, patterns } of this.#context.policy.rules) {
      const isMatch = patterns?.some(
        (pattern) => matchesCommand(pattern, call) || matchesPhrase(pattern, call, statements),
      );
      if (isMatch) ids.push(id);
    }

    if (statements.some(destroysData)) ids.push("database-drop");
    if (deletesRemoteRef(call)) ids.push("git-push-delete");
    if (altersDevice(call)) ids.push("device-write");
    return ids;
  }

  #inspectProgramChange(call: ProgramCall, change: FileChange): void {
    const { kind, path, recursive } = change;
    const { shell } = call;
    if (recursive || kind !== "write") this.#countDiskLookups(path);
    const { conditions } = shell.analysis;
    const step = this.#inspectChange(
      { change, call, effect: writeEffect(call), cwd: shell.cwd, conditions },
      shell,
      kind === "delete" || kind === "move" ? "delete" : undefined,
    );

    if (loosensPermissions(call, change)) {
      this.#report({ rule: "open-permissions", subject: commandText(call) }, shell);
    }

    if (removesHook(call, change)) {
      this.#report({ rule: "git-skip-hooks", subject: commandText(call) }, shell);
    }

    if (kind === "delete") {
      const match = deletionRuleMatch(change, call, this.#context, this.#newFolders);
      this.#report(match && { ...match, step }, shell);
    }

    if (kind === "move") this.#newFolders.noteMove();
    if (shell.place === "local" && (kind === "mkdir" || (kind === "write" && recursive))) {
      this.#newFolders.add(path);
    }
  }

  /** A path is transient if the command writes it, then removes it, and it is not on disk now. */
  #trackTransient(path: string, kind: FileChange["kind"]): void {
    if (WRITE_KINDS[kind] !== "remove") {
      this.#written.add(path);
      this.transient.delete(path);
    } else if (this.#written.delete(path) && isAbsent(path)) {
      this.transient.add(path);
    }
  }

  /** Returns the step's number. */
  #inspectChange(step: ChangeStep, shell: Shell, mode?: TargetMode): number | undefined {
    const { word, path, kind, recursive, restoresFrom } = step.change;
    if (shell.place === "local" && !isGlob(path)) this.#trackTransient(path, kind);
    const number = path === "/dev/null" ? undefined : this.#addStep(step, shell);

    // A loop can repeat the same change many times, and each check goes to the disk.
    const key = [path, word, kind, recursive, restoresFrom, mode, shell.place].join();
    const matches = this.#seen.get(key) ?? this.#recordChange(step.change, shell, mode);
    this.#seen.set(key, matches);
    for (const match of matches) {
      this.#report(match.rule === RULE_SECRETS ? { ...match, step: number } : match, shell);
    }
    return number;
  }

  /** Returns the rules that a change breaks by the name of its file. */
  #recordChange(change: FileChange, shell: Shell, mode?: TargetMode): RuleMatch[] {
    const { word, path: marked, kind, recursive, restoresFrom } = change;
    const context = this.#context;
    const isLocal = shell.place === "local";

    this.#countDiskLookups(word.includes("..") ? `${marked}/${word}` : marked);
    const path = withoutGlobMarks(isLocal ? throughLinks(shell.cwd, word, marked) : marked);
    if (isLocal && !isUnresolved(path)) {
      const write = { path, glob: isGlob(marked), kind: WRITE_KINDS[kind], recursive };
      this.writes.push(restoresFrom === undefined ? write : { ...write, restoresFrom });
    }

    if (kind === "mkdir" || kind === "mode" || kind === "backup" || path === "/dev/null") return [];

    const targeted = context.policy.rules.filter(
      ({ modes, targets }) =>
        mode &&
        modes?.includes(mode) &&
        targets?.some((glob) => matchesPolicyPath(glob, path, context)),
    );
    return [
      ...writeRuleMatches(path, context, isLocal && kind === "write"),
      ...targeted.map(({ id }) => ({ rule: id, subject: word })),
    ];
  }
}
