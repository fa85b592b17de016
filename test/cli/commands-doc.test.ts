import { Command } from "commander";
import { expect, test } from "vitest";

const modules = import.meta.glob("../../scripts/src/cli/commands/*.ts", { eager: true });

const INTRODUCTION = `# Commands

<!-- Generated from the CLI's own definitions. To update: npx vitest run test/cli/commands-doc --update -->

| In the editor | Does |
|---|---|
| \`/wavegate:session\`, \`/go\`, \`/close\`, \`/quick\` | [The loop](getting-started.md) |
| \`/workflow\`, \`/second-opinion\`, \`/release\` | [Run a workflow](workflows.md), [review a diff](second-opinion.md), [ship](release.md) |
| \`/bootstrap\` | [Sets a project up](bootstrap.md) |
| \`/wavegate:plan new\\|feature\\|retro\` | [Writes a PRD and its issues, or a retro](planning.md) |
| \`/discovery\`, \`/repo-audit\` | [Find what needs attention](discovery.md) |
| \`/evolve\` | [Manages what past sessions taught](learning.md) |
| \`/autopilot\` | [Works through the backlog](autopilot.md) |
| \`/harness-audit\` | [Finds out why something does not work](troubleshooting.md) |

\`wavegate\` is \`node scripts/wavegate.mjs\`, and the package's \`bin\`. Standard output is text on a terminal, and one JSON
document otherwise or with \`--json\`. Progress and warnings go to stderr. Exit 0 is success, 1 is bad usage or input, and
2 is a failed check or a refusal. An error is \`{"error": {"code", "message", "hint"}}\`; \`WAVEGATE_DEBUG=1\` adds the
stack of an unexpected one. \`--help\` lists each command's flags.

| \`wavegate …\` | Does |
|---|---|
`;

const cell = (text: string) => text.replaceAll("|", "\\|");

const childrenOf = (command: Command): Command[] =>
  command
    .createHelp()
    .visibleCommands(command)
    .filter((child) => child.name() !== "help");

function rowOf(command: Command): string {
  const operands = command.registeredArguments.map((operand) =>
    operand.required ? `<${operand.name()}>` : `[${operand.name()}]`,
  );
  const children = childrenOf(command).map((child) => `\`${child.name()}\``);
  const does = command.description().replace(/^./, (first) => first.toUpperCase());
  const name = cell([command.name(), ...operands].join(" "));
  return `| \`${name}\` | ${cell(does)}${children.length > 0 ? ` (${children.join(", ")})` : ""} |\n`;
}

test("docs/commands.md lists the commands as they are", () => {
  const program = new Command();
  for (const module of Object.values(modules)) module.register(program);
  return expect(INTRODUCTION + childrenOf(program).map(rowOf).join("")).toMatchFileSnapshot(
    "../../docs/commands.md",
  );
});
