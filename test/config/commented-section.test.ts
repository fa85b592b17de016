import { expect, test } from "vitest";
import { loadConfig } from "../../scripts/src/config/load-config.ts";
import { scratchDir } from "../support/scratch.ts";

const load = (body: string) =>
  loadConfig(scratchDir({ "CLAUDE.md": `## Session Config\n${body}` }));
const FENCE = "```yaml\n# how many\nwaves: 4\n```\n";

test.each([
  `\n# Read by the plugin\n\n${FENCE}`,
  `\n# Read by the plugin\n${FENCE}`,
  `\nSome prose.\n\n# One comment\n\n# Another\n\n${FENCE}\n# Next chapter\n\nwaves: 9\n`,
])("a comment before the fenced settings does not end the section: %j", (body) => {
  expect(load(body).values.waves).toBe(4);
});

test.each(["", "\nNothing yet.\n", `\n# Later\n\n## Other\n\n${FENCE}`])(
  "a section with no key gets a warning: %j",
  (body) => {
    expect(load(body).warnings).toEqual([expect.stringMatching(/:1: .*sets no key/)]);
  },
);
