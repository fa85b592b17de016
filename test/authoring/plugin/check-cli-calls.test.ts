import { expect, test } from "vitest";
import { checkCliCalls } from "../../../scripts/src/authoring/plugin/check-cli-calls.ts";
import { CLI } from "../support.ts";

const LAUNCHER = 'node "${CLAUDE_PLUGIN_ROOT}/scripts/wavegate.mjs"';
const check = (text: string) => checkCliCalls({ file: "a.md", text }, CLI);

test.each([
  "`wavegate session start --type feature --json`",
  "`wavegate session start [--type feature|deep]`",
  "| `wavegate session start\\|pause` | a table |",
  "`wavegate session start --type <type>` and `wavegate session start --type=$0`",
  '`wavegate close -m "stop --now; (really)" [--no-push]`',
  "`wavegate discovery [all|code]`, `wavegate discovery <scope>` and `wavegate <command> --anything`",
  "`wavegate plan submit - <<'PLAN'`",
  "`wavegate close | grep --count x` and `wavegate close --help`",
  "Prose such as wavegate does nothing here, nor `/plugin install wavegate@wavegate`, nor scripts/wavegate.mjs itself.",
  "```\nwavegate: building\nwavegate close # then --anything\nwavegate close    ends it --now\n```",
  `allowed-tools: Bash(${LAUNCHER} session start:*), Bash(${LAUNCHER} close *), Bash(git log --oneline)`,
  `allowed-tools: Bash(${LAUNCHER} *) Bash(git log --oneline)`,
])("%j is sound", (text) => {
  expect(check(text)).toEqual([]);
});

test.each([
  ["`wavegate sesion start`", '"wavegate" has no command "sesion". Did you mean "session"?'],
  ["`wavegate session start|stop`", '"wavegate session" has no command "stop"'],
  ["`wavegate --json session stop`", 'no command "stop"'],
  ["`wavegate close [--no-pull]`", 'has no flag --no-pull. Did you mean "--no-push"?'],
  ["`wavegate close -m done --type deep`", "has no flag --type"],
  ["`wavegate session pause --type deep`", "has no flag --type"],
  ["`wavegate session start --type quick`", '--type does not take "quick"'],
  ["`wavegate discovery ui`", 'does not take "ui"'],
  ["Run `wavegate session\nstop` now.", 'no command "stop"'],
  ["~~~sh\n$ cd app && npx wavegate clos\n~~~", 'no command "clos"'],
  [`!\`${LAUNCHER} plan send plan.yaml\``, 'no command "send"'],
  [
    `allowed-tools: Bash(${LAUNCHER} close:*), Bash(${LAUNCHER} session stop:*)`,
    'no command "stop"',
  ],
])("%j is a fault", (text, message) => {
  expect(check(text)).toMatchObject([
    { severity: "error", message: expect.stringContaining(message) },
  ]);
});

test("a fault has the line of its call, after blocks and wrapped spans", () => {
  const text = "`a\nb`\n````\n```\n````\n\ntext `wavegate nope`\n```\nwavegate nope\n```";
  expect(check(text).map(({ line }) => line)).toEqual([7, 9]);
});
