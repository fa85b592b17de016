import type { Levels } from "../../engine/evidence.ts";
import type { GateRun } from "../../gate/types.ts";
import { LONGEST_MESSAGE_LINE } from "./conventional.ts";

export const GATE_TRAILER = "Wavegate-Gate";
export const SESSION_TRAILER = "Wavegate-Session";

/** What a commit's `Wavegate-Gate` trailer says about the gate that let it through. */
export interface GateTrailer {
  /** The commit's content, Wavegate's records aside. */
  tree: string;
  /** null for a commit that holds records only. */
  gate: GateRun | null;
  /** Checks whose old failures the user accepted. */
  accepted: string[];
  /** How many files were present for the gate and differ from the commit. */
  uncommitted: number;
  evidence?: Levels;
}

const asWord = (name: string): string => name.replace(/[\s,:=]+/g, "-").slice(0, 80);

/** Joins items into as few lines as fit, each of which begins with `lead`. */
function fill(lead: string, items: string[], separator: string, width: number): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const longer = `${lines.at(-1)}${separator}${item}`;
    if (lines.length > 0 && longer.length <= width) lines[lines.length - 1] = longer;
    else lines.push(`${lead}${item}`);
  }
  return lines;
}

/** Git reads an indented line as the rest of the trailer above it. */
function formatGateTrailer({ tree, gate, accepted, uncommitted, evidence }: GateTrailer): string {
  const checks = (gate?.checks ?? []).map(({ name, status }) => `${asWord(name)}:${status}`);
  const list = (name: string, items: string[]): string[] =>
    fill(`${name}=`, items, ",", LONGEST_MESSAGE_LINE - 1);
  const fields = [
    ...list("checks", checks),
    ...list("accepted", accepted.map(asWord)),
    ...(uncommitted > 0 ? [`uncommitted=${uncommitted}`] : []),
    ...(gate && evidence ? [`proved=${evidence.proved}`, `held=${evidence.held}`] : []),
  ];

  const first = `${GATE_TRAILER}: ${gate ? "pass" : "none"} tree=${tree}`;
  return [first, ...fill(" ", fields, " ", LONGEST_MESSAGE_LINE)].join("\n");
}

/**
 * Splits a message into its text and its trailers, if it has any. Git reads only the last paragraph
 * as trailers, so ours have to join the user's, such as Signed-off-by.
 */
function splitTrailers(message: string): string[] {
  const at = message.lastIndexOf("\n\n");
  const last = message.slice(at + 2);
  const hasTrailers =
    at > 0 &&
    last.split("\n").every((line) => /^(?:[\w-]+: |[ \t]+)\S/.test(line)) &&
    /^\S/.test(last);
  return hasTrailers ? [message.slice(0, at), last] : [message];
}

/** Removes Wavegate's trailers, so that a message which someone else wrote cannot supply them. */
export function withoutOwnTrailers(message: string): string {
  return message
    .replace(/^[ \t]*Wavegate-(Gate|Session)[ \t]*:.*(?:\r?\n[ \t]+\w+=.*)*\r?\n?/gim, "")
    .trim();
}

/**
 * The message with our two trailers, once each, and with `addition` as its last paragraph before
 * the trailers.
 */
export function withTrailers(
  message: string,
  session: string,
  trailer: GateTrailer,
  addition = "",
): string {
  const [text, usersTrailers] = splitTrailers(withoutOwnTrailers(message));
  const trailers = [usersTrailers, formatGateTrailer(trailer), `${SESSION_TRAILER}: ${session}`]
    .filter(Boolean)
    .join("\n");
  return `${[text, addition, trailers].filter(Boolean).join("\n\n")}\n`;
}

/** Wavegate's two trailers, as read from a commit message. */
export interface ParsedTrailers {
  gate: string;
  tree: string;
  checks: { name: string; status: string; accepted: boolean; command?: string | null }[];
  uncommitted: number;
  /** Absent in the trailers of earlier releases. */
  evidence?: Levels;
  session: string | null;
}

/** The values of a trailer. `git merge --squash` indents the messages that it repeats. */
function trailerValues(message: string, key: string): string[] {
  const pattern = new RegExp(String.raw`^[ \t]*${key}: (.*(?:\r?\n[ \t]+\w+=.*)*)`, "gm");
  return [...message.matchAll(pattern)].map(([, value = ""]) => value.trim());
}

/** A squashed commit repeats its parts' trailers. The one that names `content` counts, or the last. */
export function parseTrailers(message: string, content?: string): ParsedTrailers | undefined {
  const gates = trailerValues(message, GATE_TRAILER);
  const at = gates.findLastIndex((value) => value.includes(`tree=${content}`));
  const [gate = "", ...fields] = (gates.at(at) ?? "").split(/\s+/);

  const values = (name: string): string[] =>
    fields
      .filter((field) => field.startsWith(`${name}=`))
      .flatMap((field) => field.slice(name.length + 1).split(","));
  const amount = (name: string): number => Number(values(name)[0]) || 0;

  const [tree = ""] = values("tree");
  if (!/^[0-9a-f]{40,64}$/.test(tree)) return undefined;

  const checks = values("checks").map((check) => {
    const [name = "", status = ""] = check.split(":");
    return { name, status, accepted: values("accepted").includes(name) };
  });
  const named = trailerValues(message, SESSION_TRAILER).at(at) ?? "";

  return {
    gate,
    tree,
    checks,
    uncommitted: amount("uncommitted"),
    ...(values("proved").length > 0 && {
      evidence: { proved: amount("proved"), held: amount("held") },
    }),
    session: /^[\w-]{1,100}$/.test(named) ? named : null,
  };
}

/** Ends a message with the client's attribution, unless it has that or a line to the same effect. */
export function withAttribution(message: string, attribution: string): string {
  const lines = withoutOwnTrailers(attribution);
  const hasCoAuthor = /^co-authored-by:.*@anthropic\.com>/im.test(message);
  if (!lines || hasCoAuthor || message.includes(lines)) return message;

  const [text, trailers] = splitTrailers(message);
  const [body, added] = splitTrailers(`${text}\n\n${lines}`);
  const paragraphs = [body, [trailers, added].filter(Boolean).join("\n")];
  return paragraphs.filter(Boolean).join("\n\n");
}
