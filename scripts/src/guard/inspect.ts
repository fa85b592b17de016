import { forwardSlashes } from "../text/slashes.ts";
import { DEFAULTS, RULE_ALLOWANCE } from "./defaults.ts";
import { writeFindings } from "./judge-write.ts";
import { isGlob, isUnresolved, shown, withoutGlobMarks } from "./marks.ts";
import { isAbsent } from "./on-disk.ts";
import { locate } from "./paths.ts";
import { destroysData, sqlStatementsOf, usesTestDatabase } from "./rules/database.ts";
import { deletionFinding } from "./rules/deletion.ts";
import { altersDevice } from "./rules/devices.ts";
import { gitRules } from "./rules/git.ts";
import { removesHook } from "./rules/git-hooks.ts";
import { deletesRemoteRef } from "./rules/git-remote.ts";
import { NewFolders } from "./rules/new-folders.ts";
import { grantsAllowance, wavegateArguments } from "./rules/own-cli.ts";
import { matchesPolicyPath } from "./rules/path-patterns.ts";
import { isRehearsal, matchesCommand, matchesPhrase } from "./rules/patterns.ts";
import { loosensPermissions } from "./rules/permissions.ts";
import type { RuleMatch } from "./rules/rule-match.ts";
import { readGitCommand } from "./shell/git-command.ts";
import { LimitReached } from "./shell/limits.ts";
import type { Observer, ProgramCall, Shell } from "./shell/state.ts";
import { gitBehindTracker } from "./shell/tracker-git.ts";
import { isScratchPath } from "./temp-paths.ts";
import { throughLinks } from "./through-links.ts";
import type { GitCall, GuardContext, ShellWrite, TargetMode } from "./types.ts";
import type { FileChange } from "./writes/change.ts";
import { fileChanges } from "./writes/file-changes.ts";

const WRITE_KINDS = {
  write: "write",
  backup: "write",
  mode: "write",
  delete: "remove",
  move: "remove",
  mkdir: "mkdir",
} as const;

/** Each name in a path is a look at the disk, which costs far more than reading text. Enough for some 10,000 files. */
const MOST_LOOKS = 80_000;

const spelt = ({ program, args }: ProgramCall): string => [program, ...args.slice(0, 20)].join(" ");

/** Collects what a command does, and the rules that it breaks. */
export class CommandInspector implements Observer {
  readonly findings: RuleMatch[] = [];
  readonly writes: ShellWrite[] = [];
  readonly git: GitCall[] = [];
  readonly wavegate: string[][] = [];
  readonly fleeting = new Set<string>();
  readonly #written = new Set<string>();
  readonly #context: GuardContext;
  readonly #newFolders: NewFolders;
  readonly #seen = new Set<string>();
  #looks = 0;

  constructor(context: GuardContext) {
    this.#context = context;
    this.#newFolders = new NewFolders(context.root);
  }

  call(call: ProgramCall): void {
    const own = wavegateArguments(call);
    if (own) this.wavegate.push(own.map(shown));
    if (grantsAllowance(call)) this.findings.push({ rule: RULE_ALLOWANCE, subject: spelt(call) });
    if (call.name === "git") this.#inspectGit(call);

    const subcommand = (call.name === "gh" || call.name === "glab") && gitBehindTracker(call);
    if (subcommand) this.#noteGit({ subcommand, args: [], cwd: call.shell.cwd }, call.shell);
    for (const rule of this.#commandRules(call)) {
      this.#report({ rule, subject: spelt(call) }, call.shell);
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
    this.#inspectChange(change, shell, appends ? "append" : "truncate");
  }

  runsDownload(shell: Shell): void {
    if (shell.place !== "throwaway") {
      this.#report({ rule: "download-to-shell", subject: "curl … | sh" }, shell);
    }
  }

  makesTemp(path: string): void {
    this.#countLooks(path);
    this.#newFolders.add(path);
  }

  #report(finding: RuleMatch | undefined, shell: Shell): void {
    if (finding) this.findings.push({ ...finding, unsure: finding.unsure || shell.unsure });
  }

  #countLooks(path: string): void {
    const names = forwardSlashes(path).split("/").length;
    this.#looks += names + (names * names) / 20;
    if (this.#looks > MOST_LOOKS) throw new LimitReached("it names thousands of files");
  }

  #noteGit(git: GitCall, shell: Shell): void {
    if (shell.place !== "local") return;
    const cwd = isUnresolved(git.cwd) ? this.#context.cwd : shown(git.cwd);
    this.git.push({ subcommand: shown(git.subcommand), args: git.args.map(shown), cwd });
  }

  #inspectGit(call: ProgramCall): void {
    const { shell } = call;
    const git = readGitCommand(call);
    this.#noteGit(git, shell);
    if (["checkout", "push"].includes(git.subcommand)) this.#countLooks(git.cwd);

    const protectedBranches = [
      ...DEFAULTS["protected-branches"],
      ...this.#context.policy.protectedBranches,
    ];
    const throwaway =
      this.#newFolders.holds(git.cwd) &&
      isScratchPath(git.cwd, this.#context.root, this.#context.home);
    for (const rule of gitRules(git, shell, protectedBranches, throwaway)) {
      this.#report({ rule, subject: spelt(call) }, shell);
    }
  }

  #commandRules(call: ProgramCall): string[] {
    if (isRehearsal(call.args)) return [];

    const statements = sqlStatementsOf(call);
    const defaults = DEFAULTS.rules.filter((rule) =>
      rule.patterns?.some((pattern) => matchesCommand(pattern, call)),
    );
    const own = this.#context.policy.rules.filter((rule) =>
      rule.patterns?.some(
        (pattern) => matchesCommand(pattern, call) || matchesPhrase(pattern, call, statements),
      ),
    );

    return [
      ...defaults
        .map((rule) => rule.id)
        .filter((id) => id !== "database-reset" || !usesTestDatabase(call)),
      ...own.map((rule) => rule.id),
      ...(statements.some(destroysData) ? ["database-drop"] : []),
      ...(deletesRemoteRef(call) ? ["git-push-delete"] : []),
      ...(altersDevice(call) ? ["device-write"] : []),
    ];
  }

  #inspectProgramChange(call: ProgramCall, change: FileChange): void {
    const { kind, path, recursive } = change;
    const { shell } = call;
    if (recursive || kind !== "write") this.#countLooks(path);
    this.#inspectChange(change, shell, kind === "delete" || kind === "move" ? "delete" : undefined);
    if (loosensPermissions(call, change)) {
      this.#report({ rule: "open-permissions", subject: spelt(call) }, shell);
    }

    if (removesHook(call, change)) {
      this.#report({ rule: "git-skip-hooks", subject: spelt(call) }, shell);
    }

    if (kind === "delete") {
      this.#report(deletionFinding(change, call, this.#context, this.#newFolders), shell);
    }

    if (kind === "move") this.#newFolders.noteMove();
    if (shell.place === "local" && (kind === "mkdir" || (kind === "write" && recursive))) {
      this.#newFolders.add(path);
    }
  }

  #followLife(path: string, kind: FileChange["kind"]): void {
    if (WRITE_KINDS[kind] !== "remove") {
      this.#written.add(path);
      this.fleeting.delete(path);
    } else if (this.#written.delete(path) && isAbsent(path)) {
      this.fleeting.add(path);
    }
  }

  #inspectChange(
    { word, path: marked, kind, recursive }: FileChange,
    shell: Shell,
    mode?: TargetMode,
  ): void {
    const context = this.#context;
    const isLocal = shell.place === "local";
    if (isLocal && !isGlob(marked)) this.#followLife(marked, kind);

    const key = [marked, word, kind, recursive, mode, shell.place, shell.unsure].join();
    if (this.#seen.has(key)) return;

    this.#seen.add(key);
    this.#countLooks(word.includes("..") ? `${marked}/${word}` : marked);
    const path = withoutGlobMarks(isLocal ? throughLinks(shell.cwd, word, marked) : marked);
    if (isLocal && !isUnresolved(path)) {
      this.writes.push({ path, glob: isGlob(marked), kind: WRITE_KINDS[kind], recursive });
    }

    if (kind === "mkdir" || kind === "mode" || kind === "backup" || path === "/dev/null") return;

    for (const finding of writeFindings(path, context, isLocal && kind === "write")) {
      this.#report(finding, shell);
    }

    for (const { id, modes, targets } of context.policy.rules) {
      const guarded =
        mode &&
        modes?.includes(mode) &&
        targets?.some((glob) => matchesPolicyPath(glob, path, context));
      if (guarded) this.#report({ rule: id, subject: word }, shell);
    }
  }
}
