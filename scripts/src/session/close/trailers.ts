import type { GateRun } from "../../gate/types.ts";

export const GATE_TRAILER = "Wavegate-Gate";
export const SESSION_TRAILER = "Wavegate-Session";

/** What a commit says of the gate that let it through. */
export interface Stamp {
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

function gateTrailer({ tree, gate, accepted, uncommitted }: Stamp): string {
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

/** Git reads only the last paragraph as trailers, so ours join the user's own, such as Signed-off-by. */
function splitTrailers(message: string): string[] {
  const at = message.lastIndexOf("\n\n");
  const last = message.slice(at + 2);
  return at > 0 && last.split("\n").every((line) => /^[\w-]+: \S/.test(line))
    ? [message.slice(0, at), last]
    : [message];
}

/** A message that someone else wrote must not bring trailers of ours along. */
export function withoutOwnTrailers(message: string): string {
  return message.replace(/^[ \t]*Wavegate-(Gate|Session)[ \t]*:.*\r?\n?/gim, "").trim();
}

/** The message with our two trailers, once each, and with `addition` as its last paragraph before the trailers. */
export function withStamp(message: string, session: string, stamp: Stamp, addition = ""): string {
  const [text, own] = splitTrailers(withoutOwnTrailers(message));
  const trailers = [own, gateTrailer(stamp), `${SESSION_TRAILER}: ${session}`]
    .filter(Boolean)
    .join("\n");
  return `${[text, addition, trailers].filter(Boolean).join("\n\n")}\n`;
}

/** A stamp as a commit message gives it. */
export interface ReadStamp {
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

export function readStamp(message: string): ReadStamp | undefined {
  const [gate = "", ...fields] = lastTrailer(message, GATE_TRAILER).split(" ");

  const values = (name: string): string[] =>
    fields.flatMap((field) =>
      field.startsWith(`${name}=`) ? field.slice(name.length + 1).split(",") : [],
    );

  const [tree = ""] = values("tree");
  if (!/^[0-9a-f]{40,64}$/.test(tree)) return undefined;

  const checks = values("checks").map((check) => {
    const [name = "", status = ""] = check.split(":");
    return { name, status, accepted: values("accepted").includes(name) };
  });
  const session = /^[\w-]{1,100}$/.exec(lastTrailer(message, SESSION_TRAILER))?.[0] ?? null;

  return { gate, tree, checks, uncommitted: Number(values("uncommitted")[0]) || 0, session };
}
