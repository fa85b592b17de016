import { usesModernYarn } from "../gate/detect/modern-yarn.ts";
import { projectFiles } from "../gate/detect/project-files.ts";
import { STANDARD_KINDS } from "../gate/gate-plan.ts";
import { isStandardKind } from "../gate/policy/check-policy.ts";
import { POLICY_FILE } from "../gate/policy/policy-file.ts";
import { SESSION_COMMAND_FILE } from "../session/session-command.ts";
import { configSection, titleOf } from "./config-section.ts";
import { asJson } from "./style.ts";
import { renewable, template } from "./template.ts";
import { canStateCommands } from "./tools.ts";
import type { BootstrapProject, FilePlan } from "./types.ts";

const IGNORED_BY_STACK: Record<string, string[]> = {
  node: ["node_modules/", "coverage/", ".nyc_output/"],
  python: ["__pycache__/", ".venv/", "*.egg-info/"],
  cargo: ["target/"],
  maven: ["target/"],
  gradle: [".gradle/", "build/"],
  dotnet: ["bin/", "obj/"],
  ruby: [".bundle/"],
  dart: [".dart_tool/"],
  flutter: [".dart_tool/", "build/"],
};

export function sessionCommandFile(): FilePlan {
  return renewable(SESSION_COMMAND_FILE, template("session.md"));
}

export function rulesFile(): FilePlan {
  return renewable(".claude/rules/parallel-sessions.md", template("parallel-sessions.md"));
}

/** A command in Session Config is left out of the policy, where it would override later edits. */
function gatePolicy({ checks, style }: BootstrapProject, commandsInConfig: boolean): FilePlan {
  const canState = canStateCommands(checks);
  const active = checks.filter(({ command, source }) => command && source !== "default");
  const running = canState ? active : [];
  // Options that are set for a kind hold for its check in every part.
  const kinds = STANDARD_KINDS.filter((kind) => {
    const own = active.filter((check) => check.kind === kind);
    return !canState && own.length > 0 && own.every(({ required }) => required !== false);
  });
  const commands = running
    .filter(({ name }) => isStandardKind(name))
    .map(({ name, command, source }) => {
      const isStated = source === "detected" && !commandsInConfig;
      return [name, isStated ? { command, required: true } : { required: true }];
    });

  const others = running
    .filter(({ name }) => !isStandardKind(name))
    .map(({ name, kind, command }) => [name, { kind, command, required: true }]);
  const policy = {
    version: 1,
    rationale:
      "A required check fails where its tool is missing. A command set here outranks Session Config.",
    commands: Object.fromEntries([...commands, ...kinds.map((kind) => [kind, { required: true }])]),
    ...(others.length > 0 && { checks: Object.fromEntries(others) }),
  };

  return { kind: "new", path: POLICY_FILE, text: asJson(policy, style) };
}

/** The files of the `fast` tier. */
export function basicFiles(project: BootstrapProject): FilePlan[] {
  const { root, stacks } = project;
  const config = configSection(project);
  const ignored = new Set([
    ...stacks.flatMap(({ name }) => IGNORED_BY_STACK[name] ?? []),
    ...(usesModernYarn(projectFiles(root))
      ? [".pnp.*", ".yarn/install-state.gz", ".yarn/unplugged/"]
      : []),
    ".env",
    ".claude/settings.local.json",
  ]);

  const readme = projectFiles(root).names.find((name) => /^readme(?:\.|$)/i.test(name));
  return [
    config,
    gatePolicy(project, config.kind !== "leave"),
    sessionCommandFile(),
    rulesFile(),
    { kind: "new", path: ".gitignore", text: `${[...ignored].join("\n")}\n` },
    { kind: "new", path: readme ?? "README.md", text: titleOf(root) },
  ];
}
