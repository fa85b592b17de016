import { InvalidArgumentError } from "commander";
import { oneLine } from "../text/phrases.ts";
import type { IssueList } from "../tracker/list-issues.ts";
import type { IssueWithComments } from "../tracker/types.ts";
import { colour } from "./output.ts";

/** Anyone may have written an issue, and its text must not steer the terminal. */
const printable = (text: string): string => text.replace(/(?![\n\t])\p{Cc}/gu, "");

export function issueListText({ issues, showing, warning, cached_at }: IssueList): string {
  const width = issues.reduce((most, { number }) => Math.max(most, `#${number}`.length), 0);
  const rows = issues.map(({ number, title, labels, stale, state }) => {
    const tags = [...labels, stale && "(stale)", state === "closed" && "(closed)"]
      .filter(Boolean)
      .join(" ");
    return `${colour.bold(`#${number}`.padStart(width))}  ${title}  ${colour.dim(oneLine(tags))}`;
  });
  const footer = `Showing ${showing}${cached_at ? `, as cached at ${cached_at}` : ""}.`;

  return [...rows, footer, ...(warning ? [colour.yellow(warning)] : [])].join("\n");
}

export function renderIssue({
  number,
  title,
  state,
  labels,
  url,
  file,
  body,
  comments,
}: IssueWithComments): string {
  const facts = oneLine([state, ...labels, url ?? file].join(" · "));
  const said = comments.map(({ author, created_at, body }) => {
    return `${colour.dim(oneLine(`${author ?? "Comment"}, ${created_at}`))}\n${printable(body)}`;
  });

  return [
    `${colour.bold(`#${number} ${oneLine(title)}`)}\n${colour.dim(facts)}`,
    printable(body),
    ...said,
  ]
    .filter(Boolean)
    .join("\n\n");
}

export function issueNumber(typed: string): number {
  if (/^#?[1-9]\d{0,8}$/.test(typed)) return Number(typed.replace("#", ""));
  throw new InvalidArgumentError("Give an issue's number, such as 12.");
}
