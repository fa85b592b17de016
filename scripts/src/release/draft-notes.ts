import { oneLine } from "../text/phrases.ts";
import type { TrackerClient } from "../tracker/client.ts";
import type { Issue } from "../tracker/types.ts";
import type { ReleaseGit } from "./release-git.ts";

const MOST_COMMITS = 300;
const CONVENTIONAL = /^(\w+)(?:\(([^)]*)\))?(!?): (.+)$/;
const CLOSES = /\b(?:close[sd]?|fix(?:e[sd])?|resolve[sd]?):? #(\d+)/gi;
const HEADINGS = ["Breaking changes", "Features", "Fixes", "Changes"] as const;
type Heading = (typeof HEADINGS)[number];

function entryOf(message: string): [Heading, string] {
  const subject = oneLine(message.split("\n")[0] ?? "");
  const [, type, scope, mark, text = subject] = CONVENTIONAL.exec(subject) ?? [];
  const line = scope ? `${scope}: ${text}` : text;

  if (mark || /^BREAKING[ -]CHANGE:/m.test(message)) return ["Breaking changes", line];
  if (type === "feat") return ["Features", line];
  return type === "fix" ? ["Fixes", line] : ["Changes", subject];
}

export const isMilestoneOf = ({ milestone }: Issue, version: string): boolean =>
  milestone?.trim().replace(/^(?:release|version)?\s*v?/i, "") === version;

/** The release notes, from the commits since the last release and the issues that it closes. */
export async function draftNotes(
  git: ReleaseGit,
  tracker: TrackerClient,
  head: string,
  version: string,
): Promise<string> {
  const matches = ["--match=v[0-9]*", "--match=[0-9]*"];
  const last = await git.ask("describe", "--tags", "--abbrev=0", ...matches, head);
  const range = last ? `${last}..${head}` : head;
  const log = await git.run(
    "log",
    "-z",
    "--no-merges",
    `--max-count=${MOST_COMMITS}`,
    "--format=%B",
    range,
  );
  const messages = log
    .split("\0")
    .map((message) => message.trim())
    .filter(Boolean);

  const named = new Set([...log.matchAll(CLOSES)].map(([, number]) => Number(number)));
  const closed = await tracker.list({ state: "closed" }).catch(() => []);
  const issues = closed
    .filter((issue) => named.has(issue.number) || isMilestoneOf(issue, version))
    .map(({ number, title }) => `#${number} ${oneLine(title)}`);

  const entries = messages.map(entryOf);
  const sections: [string, string[]][] = [
    ...HEADINGS.map((heading): [string, string[]] => [
      heading,
      entries.filter(([under]) => under === heading).map(([, line]) => line),
    ]),
    ["Closed issues", issues],
  ];
  const text = sections
    .filter(([, lines]) => lines.length > 0)
    .map(([heading, lines]) => `## ${heading}\n\n${lines.map((line) => `- ${line}`).join("\n")}\n`);
  return text.join("\n") || `No changes since ${last}.\n`;
}
