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

export function gateTrailer({ tree, gate, accepted, uncommitted }: Stamp): string {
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

const GATE_LINE = new RegExp(`^${GATE_TRAILER}: .*$`, "m");

export function stampedTree(message: string): string | undefined {
  return /\btree=(\w+)/.exec(GATE_LINE.exec(message)?.[0] ?? "")?.[1];
}

export function restamp(message: string, stamp: Stamp): string {
  return message.replace(GATE_LINE, () => gateTrailer(stamp));
}

/** A message that someone else wrote must not bring trailers of ours along. */
export function withoutOwnTrailers(message: string): string {
  return message.replace(/^[ \t]*Wavegate-(Gate|Session)[ \t]*:.*\n?/gim, "").trim();
}
