import { inCi } from "./in-ci.ts";
import type { Findings } from "./scan-changes.ts";
import type { ScanStatus } from "./types.ts";

/** No ref can have this name. */
const CI_BASE = ":ci";

export interface BaseChoice {
  since: string | undefined;
  /** Nobody asked for it, so it must not make the run leave out a check by its `paths`. */
  isForScanOnly: boolean;
  /** It was sought in CI's variables, in vain. */
  isMissing: boolean;
}

/** A checkout in CI has nothing uncommitted, so a scan with no base would pass on anything. */
export async function chooseBase(
  repo: string | undefined,
  given: string | undefined,
  scans: boolean,
): Promise<BaseChoice> {
  const isForScanOnly = given === undefined && scans && inCi();
  if (given !== CI_BASE && !isForScanOnly) return { since: given, isForScanOnly, isMissing: false };

  const since = repo && (await (await import("./ci-base.ts")).findCiBase(repo));
  return { since, isForScanOnly, isMissing: since === undefined };
}

export function scanStatus({ isMissing }: BaseChoice, findings: Findings | undefined): ScanStatus {
  if (!findings) {
    return {
      status: "skip",
      note: "The scan of added lines was not run: git cannot read this folder.",
    };
  }

  const hasFindings = findings.debugArtifacts.length + findings.secrets.length > 0;
  if (!isMissing) {
    return { status: hasFindings ? "fail" : "pass", note: null };
  }

  const note =
    "No base commit was found or could be fetched, so the scan of added lines was not run on what is committed. Check out with the whole history, or give --session-start-ref.";
  return { status: hasFindings ? "fail" : "skip", note };
}
