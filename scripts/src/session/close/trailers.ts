import type { GateRun } from "../../gate/types.ts";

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
}

const asWord = (name: string): string => name.replace(/[\s,:=]+/g, "-");

function formatGateTrailer({ tree, gate, accepted, uncommitted }: GateTrailer): string {
  const checks = (gate?.checks ?? []).map(({ name, status }) => `${asWord(name)}:${status}`);
  const fields = [
    gate ? "pass" : "none",
    `tree=${tree}`,
    checks.length > 0 && `checks=${checks.join(",")}`,
    accepted.length > 0 && `accepted=${accepted.map(asWord).join(",")}`,
    uncommitted > 0 && `uncommitted=${uncommitted}`,
  ];

  return `${GATE_TRAILER}: ${fields.filter(Boolean).join(" ")}`;
}

/**
 * Splits a message into its text and its trailers, if it has any. Git reads only the last paragraph
 * as trailers, so ours have to join the user's, such as Signed-off-by.
 */
function splitTrailers(message: string): string[] {
  const at = message.lastIndexOf("\n\n");
  const last = message.slice(at + 2);
  const hasTrailers = at > 0 && last.split("\n").every((line) => /^[\w-]+: \S/.test(line));
  return hasTrailers ? [message.slice(0, at), last] : [message];
}

/** Removes Wavegate's trailers, so that a message which someone else wrote cannot supply them. */
export function withoutOwnTrailers(message: string): string {
  return message.replace(/^[ \t]*Wavegate-(Gate|Session)[ \t]*:.*\r?\n?/gim, "").trim();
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
  session: string | null;
}

/** The last one counts: a squashed commit repeats the messages of its parts. */
function lastTrailer(message: string, key: string): string {
  return [...message.matchAll(new RegExp(`^${key}: (.*)$`, "gm"))].at(-1)?.[1]?.trim() ?? "";
}

export function parseTrailers(message: string): ParsedTrailers | undefined {
  const [gate = "", ...fields] = lastTrailer(message, GATE_TRAILER).split(" ");

  const values = (name: string): string[] =>
    fields
      .filter((field) => field.startsWith(`${name}=`))
      .flatMap((field) => field.slice(name.length + 1).split(","));

  const [tree = ""] = values("tree");
  if (!/^[0-9a-f]{40,64}$/.test(tree)) return undefined;

  const checks = values("checks").map((check) => {
    const [name = "", status = ""] = check.split(":");
    return { name, status, accepted: values("accepted").includes(name) };
  });
  const session = /^[\w-]{1,100}$/.exec(lastTrailer(message, SESSION_TRAILER))?.[0] ?? null;

  return { gate, tree, checks, uncommitted: Number(values("uncommitted")[0]) || 0, session };
}
