import {
  block,
  choice,
  command,
  decimal,
  type Endpoint,
  type Field,
  field,
  flag,
  type IntSetting,
  integer,
  list,
  numberField,
  optionalList,
  optionalText,
  text,
  unused,
} from "./field.ts";

const GATES = ["path-guard", "command-guard", "post-edit-validate"] as const;
const AGENT_KINDS = ["impl", "test", "db", "ui", "security", "compliance", "docs", "perf"] as const;
const MODEL_USES = [
  "discovery",
  "impl-core",
  "impl-polish",
  "quality",
  "finalization",
  "review",
  "fix",
] as const;

type MapOf<Names extends readonly string[], Value> = { [Name in Names[number]]?: Value } | null;

function mode(about: string): Field<"strict" | "warn" | "off"> {
  return choice(["strict", "warn", "off"], "warn", about, { hard: "strict" });
}

/**
 * Every key, by topic. The type, the defaults, the reader and docs/configuration.md all come from
 * here.
 */
export const KEYS_BY_TOPIC = {
  "Quality gate": {
    "test-command": command("pnpm test --run", "Runs the tests."),
    "typecheck-command": command("tsgo --noEmit", "Checks types."),
    "lint-command": command("pnpm lint", "Runs the linter."),
    "always-verify": flag(
      false,
      "Checks every turn that changed files outside a session, as `/quick` does, with no commit.",
    ),
  },
  Waves: {
    "agents-per-wave": integer(6, "The most agents that run at once.", { min: 1 }),
    waves: integer(5, "The number of waves that the five roles are folded into.", { min: 3 }),
    "max-turns": field<IntSetting | "auto">(
      { kind: "integer", range: { min: 1 }, auto: true },
      "auto",
      "An agent's turn limit. `auto` stops only an agent that makes no progress.",
    ),
    isolation: choice(
      ["worktree", "none", "auto"],
      "auto",
      "Whether agents get git worktrees of their own.",
    ),
    "worktree-exclude": list(
      [
        "node_modules",
        "dist",
        "build",
        ".next",
        ".nuxt",
        "coverage",
        ".cache",
        ".turbo",
        ".vercel",
        "out",
      ],
      "Output folders that any agent's shell may write, whatever its paths.",
    ),
    "agent-mapping": field<MapOf<typeof AGENT_KINDS, string>>(
      { kind: "map", names: AGENT_KINDS, of: { kind: "text" } },
      null,
      "The agent to use for each kind of task.",
    ),
    models: field<MapOf<typeof MODEL_USES, string>>(
      { kind: "map", names: MODEL_USES, of: { kind: "text" } },
      null,
      "The model for each role's agents, and for reviews and fixes. A task's own `model` wins.",
    ),
    review: choice(
      ["off", "wave", "panel"],
      "wave",
      "Review of a wave's changes: none, one reviewer, or several.",
    ),
    reviewers: list(
      [],
      "Runners that review beside the editor's own agent, such as `codex` or `openai:<model>`. They are sent your code.",
    ),
    "plan-review": flag(
      false,
      "Has a plan challenged, and revised at most twice, before you see it.",
    ),
    "express-path": block("Small plans.", {
      enabled: flag(
        true,
        "The coordinator itself does a plan of one task, or of up to three in housekeeping.",
      ),
    }),
    persistence: flag(true, "Keeps a session's records after it closes."),
    "commit-history": flag(
      false,
      "Commits `.orchestrator/metrics`, even if git does not track it yet.",
    ),
    special: optionalText("Instructions of your own for every session."),
    pencil: optionalText("A Pencil design file to compare changed UI with."),
    "grounding-check": unused(
      flag(true, "Compares changed files with planned ones. Wavegate always does."),
    ),
    "grounding-injection-max-files": unused(
      integer(3, "The most files quoted in a brief after failed edits."),
    ),
    "reasoning-output": unused(flag(false, "Asks agents to write out their reasoning.")),
  },
  Guards: {
    enforcement: choice(
      ["strict", "warn", "off"],
      "warn",
      "A write outside a task's paths: `warn` gives the task a path that is free and refuses agents the rest, `strict` refuses all, `off` none.",
    ),
    "allow-destructive-ops": flag(
      false,
      "Lets commands through that the guard would refuse as destructive.",
    ),
    "enforcement-gates": field<MapOf<typeof GATES, boolean>>(
      { kind: "map", names: GATES, of: { kind: "flag" } },
      null,
      "Switches single hooks off. One that is not named stays on.",
    ),
    "generated-paths": list([], "Paths or globs that any task may write."),
  },
  Tracker: {
    vcs: field<"github" | "gitlab" | "local" | null>(
      { kind: "choice", choices: ["github", "gitlab", "local"] },
      null,
      "Where issues live. Unset, the remote decides.",
    ),
    "gitlab-host": optionalText("The host of a self-managed GitLab."),
    mirror: optionalText("A second remote to push to at close."),
    "issue-limit": integer(50, "The most open issues to fetch."),
  },
  Overview: {
    "recent-commits": integer(20, "The number of commits to look at."),
    "stale-branch-days": integer(7, "Days without a commit until a branch is stale."),
    "stale-issue-days": integer(30, "Days without activity until an issue is stale."),
    "ssot-files": optionalList("Files that are the single source of truth and must stay current."),
    "ssot-freshness-days": integer(5, "Days until one of `ssot-files` is stale."),
    "plugin-freshness-days": integer(30, "Days until the installed plugin is called old."),
    "ecosystem-health": flag(false, "Shows `health-endpoints` and `cross-repos` in the overview."),
    "health-endpoints": field<Endpoint[] | null>(
      { kind: "endpoints" },
      null,
      "Services to check. A plain URL is named after its host.",
    ),
    "cross-repos": optionalList("Related repositories."),
    "enable-host-banner": flag(true, "Shows the machine's resources when a session starts."),
    "resource-awareness": flag(true, "Takes the machine's load into account."),
    "resource-thresholds": block("When the machine counts as busy.", {
      "ram-free-min-gb": decimal(4, "Free memory under which it is busy."),
      "ram-free-critical-gb": decimal(2, "Free memory under which it is overloaded."),
      "cpu-load-max-pct": decimal(80, "CPU load over which it is busy."),
      "concurrent-sessions-warn": unused(
        numberField(5, "The number of sessions at once that earns a warning."),
      ),
      "ssh-no-docker": unused(flag(true, "Advises against Docker over SSH.")),
    }),
  },
  Discovery: {
    "discovery-on-close": flag(false, "Runs discovery when a session closes.", { auto: true }),
    "discovery-probes": list(["all"], "The scopes to probe."),
    "discovery-exclude-paths": list([], "Globs that probes pass over."),
    "discovery-severity-threshold": choice(
      ["critical", "high", "medium", "low"],
      "low",
      "The lowest severity to report.",
    ),
    "discovery-confidence-threshold": integer(60, "The lowest confidence to report.", {
      min: 0,
      max: 100,
    }),
    "discovery-parallelism": integer(5, "The number of probes that run at once.", {
      min: 1,
      max: 16,
    }),
  },
  Learning: {
    "learning-expiry-days": integer(30, "Days that a learning lasts unless it is confirmed."),
    "learnings-surface-top-n": integer(15, "The most learnings to show."),
    "learning-decay-rate": decimal(
      0.05,
      "Confidence that an untouched learning loses at each close.",
      {
        min: 0,
        below: 1,
      },
    ),
    "memory-cleanup-threshold": unused(
      integer(5, "Sessions between reminders to tidy the host's memory files."),
    ),
  },
  Planning: {
    "plan-prd-location": text("docs/prd/", "The folder for PRDs."),
    "plan-retro-location": text("docs/retro/", "The folder for retrospectives."),
    "plan-default-visibility": unused(text("internal", "The visibility of a new repository.")),
    "plan-baseline-path": unused(optionalText("A folder of project templates.")),
    "baseline-ref": unused(optionalText("The git ref of those templates.")),
    "baseline-project-id": unused(optionalText("The GitLab project of those templates.")),
  },
  "Docs and vault": {
    "docs-orchestrator": block("Docs tasks in every plan.", {
      enabled: flag(false, "Adds docs tasks to a plan and checks them at close."),
      audiences: list(["user", "dev", "vault"], "Whom the docs are for."),
      mode: mode("Whether missing docs stop a close."),
    }),
    "drift-check": block("Instruction files against the facts.", {
      enabled: flag(false, "Checks instruction files at close."),
      mode: mode("Whether drift stops a close."),
      "include-paths": list(["CLAUDE.md", "_meta/**/*.md"], "The files to check."),
      "check-path-resolver": flag(true, "Paths that they name must exist."),
      "check-project-count-sync": flag(true, "Project counts that they state must be right."),
      "check-issue-reference-freshness": flag(
        true,
        "Issues that they list as upcoming must be open.",
      ),
      "check-session-file-existence": flag(true, "Session notes that they name must exist."),
    }),
    "vault-integration": block("Mirroring into an Obsidian vault.", {
      enabled: flag(false, "Mirrors sessions and learnings into the vault."),
      "vault-dir": optionalText("The vault's folder."),
      mode: mode("Whether a failed mirror stops a close."),
    }),
    "vault-sync": block("Checking a vault.", {
      enabled: flag(false, "Checks the vault's frontmatter and wiki-links at close."),
      "vault-dir": optionalText("The vault's folder."),
      mode: mode("Whether a fault stops a close."),
      exclude: list([], "Globs of notes to pass over."),
    }),
    "vault-staleness": block("Old project notes.", {
      enabled: flag(false, "Reports project notes that have gone stale."),
      thresholds: block("Days until a note is stale, by tier.", {
        top: numberField(30, "Days for a top project."),
        active: numberField(60, "Days for an active project."),
        archived: numberField(180, "Days for an archived project."),
      }),
      mode: mode("Whether a stale note stops a close."),
    }),
  },
  Events: {
    "events-rotation": block("The size of the event log.", {
      enabled: flag(true, "Starts a new event log when it is full."),
      "max-size-mb": numberField(10, "The size at which it is full.", { min: 1 }),
      "max-backups": numberField(5, "The number of old logs to keep."),
    }),
  },
};

type UnionToIntersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never;
type Keys = UnionToIntersection<(typeof KEYS_BY_TOPIC)[keyof typeof KEYS_BY_TOPIC]>;

/** Every key in one table, without the topics. */
export const KEYS: { [Key in keyof Keys]: Keys[Key] } = Object.assign(
  {},
  ...Object.values(KEYS_BY_TOPIC),
);
