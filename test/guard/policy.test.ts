import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import validate from "../../scripts/src/guard/policy.schema.ts?validator";
import { loadGuardPolicy } from "../../scripts/src/guard/policy.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { scratchDir } from "../support/scratch.ts";
import { corpus, decide, guardContext, judge } from "./support.ts";

const FILE = ".orchestrator/policy/blocked-commands.json";
const NO_CHANGES = guardContext().policy;

function load(content: object | string) {
  const isRaw = typeof content === "string" || Buffer.isBuffer(content);
  return loadGuardPolicy(scratchDir({ [FILE]: isRaw ? content : JSON.stringify(content) }));
}

/** Through JSON, as a session pins it. */
function under(content: object) {
  const policy = JSON.parse(JSON.stringify(load(content)));
  expect(policy.warnings).toEqual([]);
  return (...commands: string[]) =>
    commands.map((command) => decide(command, { policy })).join(" ");
}

test("no file, and a copy of the defaults, change nothing", () => {
  expect(loadGuardPolicy(scratchDir())).toEqual(NO_CHANGES);
  expect(loadGuardPolicy(PLUGIN_ROOT)).toEqual(NO_CHANGES);
});

test("the defaults fit the schema, and each rule has a reason and an alternative", () => {
  const defaults = JSON.parse(readFileSync(`${PLUGIN_ROOT}/${FILE}`, "utf8"));
  expect(validate(defaults)).toBe(true);
  expect(defaults.rules.filter((rule) => !rule.rationale || !rule.alternative)).toEqual([]);
});

describe("a project's file", () => {
  test("adds a rule that matches commands and not text", () => {
    const verdicts = under({ rules: [{ id: "no-publish", pattern: "npm publish" }] });
    expect(verdicts("npm publish", "sudo npm --tag next publish", "sh -c 'npm publish'")).toBe(
      "deny deny deny",
    );
    expect(verdicts("echo npm publish", "npm run publish", "npm publish --dry-run")).toBe(
      "allow allow allow",
    );
  });

  test.each([
    ["docker system prune -af", "docker system prune -f -a", "docker system prune -f"],
    ["./scripts/deploy.sh prod", "bash scripts/deploy.sh prod", "./scripts/deploy.sh staging"],
    ["--no-sandbox", "chromium --no-sandbox", "grep -- --no-sandbox a"],
    ["ALTER ROLE", "psql -c 'alter  role app superuser'", "git commit -m 'ALTER ROLE'"],
    ["| nc", "cat a | nc host 1", "echo 'a | nc b'"],
    ["npm publish !--tag=next", "npm publish --tag=latest", "npm publish --tag=next"],
  ])("understands the pattern %j", (pattern, stopped, passing) => {
    expect(under({ rules: [{ id: "own", pattern }] })(stopped, passing)).toBe("deny allow");
  });

  test("relaxes the rules that it names, and leaves the rest", () => {
    const rules = [
      { id: "git-stash-drop", severity: "off" },
      { id: "git-reset-hard", severity: "warn" },
      { id: "infra-destroy", severity: "ask", patterns: ["make nuke"] },
    ];
    const commands = [
      "git stash drop",
      "git reset --hard",
      "terraform destroy",
      "make nuke",
      "git push -f",
    ];

    expect(under({ rules })(...commands)).toBe("allow warn ask ask deny");
  });

  test("gives its own reason", () => {
    const policy = load({
      rules: [{ id: "own", pattern: "make nuke", rationale: "Why.", alternative: "How." }],
    });
    expect(judge("make nuke", { policy }).verdict.reason).toBe(
      "Wavegate rule own: `make nuke`. Why. How.",
    );
  });

  test("extends the lists", () => {
    const verdicts = under({
      regenerable: ["src/gen/"],
      secrets: ["vault.txt", "!.env.test"],
      "protected-branches": ["qa/*"],
    });
    expect(verdicts("rm -rf src/gen/a", "rm -rf src", "> vault.txt", "> .env.test")).toBe(
      "allow deny deny allow",
    );
    expect(verdicts("git push --force-with-lease origin qa/1")).toBe("deny");
  });

  test("cannot let a tool call grant allowances", () => {
    const verdicts = under({ rules: [{ id: "allow-once", severity: "off", pattern: "x" }] });
    expect(verdicts("wavegate guard allow-once x")).toBe("deny");
  });

  test("loads in UTF-16, with comments and a trailing comma", () => {
    const text =
      '\ufeff{\r\n// ours\r\n"rules": [{"id": "own", "pattern": "open http://a", "severity": "Warn"},]}';
    expect(load(Buffer.from(text, "utf16le")).rules).toEqual([
      { id: "own", severity: "warn", patterns: ["open http://a"] },
    ]);
  });
});

describe("a file in the old format", () => {
  const old = (id: string, pattern: string, severity = "block", more = {}) => ({
    ...{ id, pattern, severity, rationale: "Ours.", sources: [], "allow-override-flag": null },
    ...more,
  });

  const rules = [
    old("git-reset-hard", "git reset --hard"),
    old("git-checkout-discard", "git checkout --"),
    old("git-clean-force-d", "git clean -fd"),
    old("git-stash-any", "git stash", "warn"),
    old("rm-rf-destructive", "rm -rf", "block", {
      "path-allowlist": ["/tmp/", "$TMPDIR", "/scratch/"],
    }),
    old("git-push-force-short", "git push -f"),
    old("git-push-force-with-lease", "git push --force-with-lease", "warn"),
    old("sql-drop-table-upper", "DROP TABLE"),
    old("protected", ">", "block", {
      type: "redirect-truncate",
      "target-denylist": ["CLAUDE.md", ".git/**"],
    }),
    old("ledger", "rm|mv", "block", {
      type: "path-delete",
      "target-denylist": [".orchestrator/metrics/**"],
    }),
  ];

  test("stops no more and no less of the corpus", () => {
    const policy = load({ version: 1, rules });
    const changed = corpus("commands").filter(
      (row) => (decide(row.command, { policy }) === "deny") !== (row.expect === "deny"),
    );
    expect(changed).toEqual([]);
  });

  test("keeps its warnings, protected files and allowed folders", () => {
    const verdicts = under({ version: 1, rules });
    expect(verdicts("git stash", "git stash drop", "git commit -m stash")).toBe("warn deny allow");
    expect(verdicts("echo > CLAUDE.md", "echo >> CLAUDE.md", "echo > docs/CLAUDE.md")).toBe(
      "deny allow allow",
    );
    expect(verdicts("rm .orchestrator/metrics/a.jsonl", "rm -rf /scratch/a")).toBe("deny allow");
  });

  test("relaxes a default rule by its pattern", () => {
    expect(
      under({ version: 1, rules: [old("rm-rf-destructive", "rm -rf", "warn")] })("rm -r src"),
    ).toBe("warn");
  });
});

describe("a faulty file", () => {
  test.each(["{", "", "[]", '{"rules": 3}', '{"version": 99}', " ".repeat(3_000_000)])(
    "leaves the defaults in force and says so (%#)",
    (text) => {
      expect(load(text)).toEqual({
        ...NO_CHANGES,
        warnings: [expect.stringMatching(/blocked-commands.*default rules/)],
      });
    },
  );

  test("in a legacy code page loads, and says what was assumed", () => {
    const { rules, warnings } = load(
      Buffer.from('{"rules": [{"id": "own", "pattern": "make lösch"}]}', "latin1"),
    );
    expect([rules[0].patterns, warnings]).toEqual([
      ["make lösch"],
      [expect.stringContaining("Windows-1252")],
    ]);
  });

  test("loses only its faulty rules, each with a warning", () => {
    const { rules, warnings } = load({
      rule: [],
      rules: [
        null,
        { id: "git-reset-hard", severity: "no" },
        { id: "git-reset" },
        { id: "own", pattern: "x" },
      ],
    });

    expect(rules.map(({ id }) => id)).toEqual(["own"]);
    expect(warnings.join("\n")).toMatch(
      /"rule" is not.*\n.*rule 1.*\n.*rule 2.*"no".*\n.*rule 3.*no default rule/,
    );
  });
});
