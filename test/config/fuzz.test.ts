import { buildSync } from "esbuild";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readGuardSettings } from "../../scripts/src/config/guard-settings.ts";
import { loadConfig } from "../../scripts/src/config/load-config.ts";
import { DEFAULT_CONFIG } from "../../scripts/src/config/session-config.ts";
import { WavegateError } from "../../scripts/src/errors/wavegate-error.ts";
import { PLUGIN_ROOT } from "../support/cli.ts";
import { scratchDir, writeFiles } from "../support/scratch.ts";
import { fixture, section } from "./support.ts";

const RUNS = { seed: 1, numRuns: 1000 };
const ALL_ON = { allowDestructiveOps: false, gates: null };
const MARKS = [
  ..."[]{}(),:#|>*`\"'\\-. \t\n",
  "<!--",
  "-->",
  "```",
  "\n  ",
  "\n- ",
  "## ",
  "__proto__",
  "constructor",
  "none",
  "6",
  "true",
  "url: http://a",
];
const soup = fc
  .array(fc.oneof(fc.constantFrom(...MARKS), fc.string({ unit: "binary", maxLength: 2 })), {
    maxLength: 8,
  })
  .map((parts) => parts.join(""));
const anyLine = fc
  .tuple(fc.constantFrom(...Object.keys(DEFAULT_CONFIG), "enabled", ""), soup)
  .map((pair) => pair.join(": "));
const guardLine = fc
  .tuple(
    fc.constantFrom("", "", "  ", "- ", "# ", "<!-- ", "other:\n  "),
    fc.constantFrom(
      "allow-destructive-ops: yes",
      "**Allow-Destructive-Ops:** `off`",
      "enforcement-gates: {path-guard: no}",
      "enforcement-gates:\n    command-guard: false",
      "```",
      "-->",
      "## Next",
      "special: |",
    ),
  )
  .map((pair) => pair.join(""));

function outcomeOf(root: string) {
  try {
    return loadConfig(root).values;
  } catch (cause) {
    if (cause instanceof WavegateError && cause.problems.every(({ line }) => line)) {
      return undefined;
    }
    throw cause;
  }
}

test("any text gives every key as JSON, or an error with a line", () => {
  const root = scratchDir();
  const damaged = fc
    .tuple(fc.constantFrom(fixture("bullets.md"), fixture("fenced.md")), fc.nat(600), soup)
    .map(([text, at, noise]) => text.slice(0, at) + noise + text.slice(at));
  const texts = fc.oneof(
    fc.array(anyLine, { maxLength: 4 }).map((lines) => section(lines.join("\n"))),
    damaged,
    fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  );

  fc.assert(
    fc.property(texts, (text) => {
      writeFiles(root, { "CLAUDE.md": text });
      const values = outcomeOf(root) ?? DEFAULT_CONFIG;
      expect(Object.keys(JSON.parse(JSON.stringify(values)))).toEqual(Object.keys(DEFAULT_CONFIG));
    }),
    RUNS,
  );
});

test("the hook's reader agrees with loadConfig", () => {
  const root = scratchDir();
  const seen = new Set();
  fc.assert(
    fc.property(
      fc.array(guardLine, { maxLength: 6 }),
      fc.constantFrom("CLAUDE.md", "AGENTS.md"),
      (lines, name) => {
        writeFiles(root, { "CLAUDE.md": "@AGENTS.md", [name]: section(lines.join("\n")) });
        const values = outcomeOf(root);
        if (!values) return;

        const settings = readGuardSettings(root);
        seen.add(JSON.stringify(settings));
        expect(settings).toEqual({
          allowDestructiveOps: values["allow-destructive-ops"],
          gates: values["enforcement-gates"],
        });
      },
    ),
    RUNS,
  );

  expect(seen.size).toBeGreaterThan(6);
});

test("what the hook cannot read leaves every guard on, and other keys' faults do not matter", () => {
  const settingsOf = (files: Record<string, string>) => readGuardSettings(scratchDir(files));
  expect(settingsOf({})).toEqual(ALL_ON);
  expect(settingsOf({ "CLAUDE.md/folder": "" })).toEqual(ALL_ON);
  expect(
    settingsOf({ "CLAUDE.md": section("allow-destructive-ops: sure\nenforcement-gates: off") }),
  ).toEqual(ALL_ON);
  expect(
    settingsOf({ "CLAUDE.md": section("waves: many\nallow-destructive-ops: true") })
      .allowDestructiveOps,
  ).toBe(true);
});

test("the hook's reader loads no library", () => {
  const { metafile } = buildSync({
    absWorkingDir: PLUGIN_ROOT,
    entryPoints: ["scripts/src/config/guard-settings.ts"],
    bundle: true,
    platform: "node",
    write: false,
    metafile: true,
  });
  expect(Object.keys(metafile.inputs).filter((path) => !path.startsWith("scripts/src/"))).toEqual(
    [],
  );
});
