import { InvalidArgumentError } from "commander";
import { oneLine } from "../text/phrases.ts";
import type { IssueList } from "../tracker/list-issues.ts";
import type { IssueWithComments } from "../tracker/types.ts";
import { colour, printable } from "./output.ts";

export function issueListText({ issues, showing, warning, cached_at }: IssueList): string {
  const width = issues.reduce((most, { number }) => Math.max(most, `#${number}`.length), 0);
  const rows = issues.map(({ number, title, labels, stale, state }) => {
    const tags = [...labels, stale && "(stale)", state === "closed" && "(closed)"]
      .filter(Boolean)
      .join(" ");
    const id = `#${number}`.padStart(width);
    return `${colour.bold(id)}  ${title}  ${colour.dim(oneLine(tags))}`;
  });
  const footer = `Showing ${showing}${cached_at ? `, as cached at ${cached_at}` : ""}.`;

  return [...rows, footer, ...(warning ? [colour.yellow(warning)] : [])].join("\n");
}

export function renderIssue(issue: IssueWithComments): string {
  const { number, title, state, labels, url, file, body, comments } = issue;
  const heading = colour.bold(`#${number} ${oneLine(title)}`);
  const facts = colour.dim(oneLine([state, ...labels, url ?? file].join(" · ")));
  const commentTexts = comments.map(({ author, created_at, body }) => {
    const byline = oneLine(`${author ?? "Comment"}, ${created_at}`);
    return `${colour.dim(byline)}\n${printable(body)}`;
  });

  return [`${heading}\n${facts}`, printable(body), ...commentTexts].filter(Boolean).join("\n\n");
}

export function issueNumber(typed: string): number {
  if (/^#?[1-9]\d{0,8}$/.test(typed)) return Number(typed.replace("#", ""));
  throw new InvalidArgumentError("Give an issue's number, such as 12.");
}
