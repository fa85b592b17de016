import { maskSecrets } from "../secrets/mask-secrets.ts";
import type { CheckResult, Diagnostic } from "./types.ts";

const maskIfAny = async (text: string | null): Promise<string | null> => text && maskSecrets(text);

async function maskDiagnostics(diagnostics: Diagnostic[]): Promise<Diagnostic[]> {
  // One look at them all spares thousands of looks where, as nearly always, there is no secret.
  const all = diagnostics.map(({ test, message }) => `${test ?? ""}\n${message}`).join("\n");
  if (all === "" || (await maskSecrets(all)) === all) return diagnostics;

  const masked: Diagnostic[] = [];
  for (const { test, message, ...place } of diagnostics) {
    masked.push({ ...place, test: await maskIfAny(test), message: await maskSecrets(message) });
  }
  return masked;
}

export async function maskResult(result: CheckResult): Promise<CheckResult> {
  return {
    ...result,
    command: await maskIfAny(result.command),
    tail: (await maskIfAny(result.tail)) ?? "",
    diagnostics: await maskDiagnostics(result.diagnostics),
  };
}
