import { maskKnownTokens, maskSecrets } from "../secrets/mask-secrets.ts";
import type { CheckResult, Diagnostic } from "./types.ts";

const maskIfAny = async (text: string | null): Promise<string | null> => text && maskSecrets(text);

export async function maskDiagnostics(diagnostics: Diagnostic[]): Promise<Diagnostic[]> {
  // There is nearly never a secret, and one search of all diagnostics is far cheaper than
  // thousands.
  const all = diagnostics.map(({ test, message }) => `${test ?? ""}\n${message}`).join("\n");
  if (all === "" || (await maskSecrets(all)) === all) return diagnostics;

  const masked: Diagnostic[] = [];
  for (const { test, message, ...place } of diagnostics) {
    // A test's name is compared with the baseline's, so `login[password=a]` and `login[password=b]`
    // must stay two names.
    const name = test && (await maskKnownTokens(test));
    masked.push({ ...place, test: name, message: await maskSecrets(message) });
  }
  return masked;
}

/** A check's result, fit to be stored and shown. */
export async function maskResult(result: CheckResult): Promise<CheckResult> {
  return {
    ...result,
    command: await maskIfAny(result.command),
    tail: (await maskIfAny(result.tail)) ?? "",
    diagnostics: await maskDiagnostics(result.diagnostics),
  };
}
