import { Command } from "commander";
import { expect, test } from "vitest";

const modules = import.meta.glob("../../scripts/src/cli/commands/*.ts", { eager: true });

const INTRODUCTION = `# Commands

<!-- Generated from the CLI's own definitions. To update: npx vitest run test/cli/commands-doc --update -->

| In the editor | Does |
|---|---|
| \`/wavegate:session\`, \`/go\`, \`/close\` | [The loop](getting-started.md) |
| \`/bootstrap\` | [Sets a project up](bootstrap.md) |
| \`/wavegate:plan new\\|feature\\|retro\` | [Writes a PRD and its issues, or a retro](planning.md) |
| \`/discovery\`, \`/repo-audit\` | [Find what needs attention](discovery.md) |
| \`/evolve\` | [Manages what past sessions taught](learning.md) |
| \`/autopilot\` | [Works through the backlog](autopilot.md) |
| \`/harness-audit\` | [Finds out why something does not work](troubleshooting.md) |

\`wavegate\` is \`node scripts/wavegate.mjs\`, and the package's \`bin\`. Standard output is text on a terminal, and one JSON
document otherwise or with \`--json\`. Progress and warnings go to stderr. Exit 0 is success, 1 is bad usage or input, and
2 is a failed check or a refusal. An error is \`{"error": {"code", "message", "hint"}}\`; \`WAVEGATE_DEBUG=1\` adds the
stack of an unexpected one. \`--help\` explains each flag.

| \`wavegate …\` | Does | Flags |
|---|---|---|
`;

const cell = (text: string) => text.replaceAll("|", "\\|");

function rowsOf(command: Command, words: string[]): string[] {
  const help = command.createHelp();
  const children = help.visibleCommands(command).filter((child) => child.name() !== "help");
  const flags = help
    .visibleOptions(command)
    .flatMap(({ long }) => (long === "--help" ? [] : `\`${long}\``));
  const operands = command.registeredArguments.map((operand) =>
    operand.required ? `<${operand.name()}>` : `[${operand.name()}]`,
  );
  const does = command.description().replace(/^./, (first) => first.toUpperCase());
  const isOnlyAGroup = children.length > 0 && flags.length + operands.length === 0;
  const own = isOnlyAGroup
    ? []
    : [`| \`${cell([...words, ...operands].join(" "))}\` | ${cell(does)} | ${flags.join(" ")} |\n`];

  return [...own, ...children.flatMap((child) => rowsOf(child, [...words, child.name()]))];
}

test("docs/commands.md lists the commands as they are", () => {
  const program = new Command();
  for (const module of Object.values(modules)) module.register(program);
  return expect(INTRODUCTION + rowsOf(program, []).join("")).toMatchFileSnapshot(
    "../../docs/commands.md",
  );
});
