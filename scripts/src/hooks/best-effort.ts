/**
 * Runs a write and ignores its failure, so that a full or read-only disk cannot cost the hook its
 * decision.
 */
export function bestEffort(write: () => void): void {
  try {
    write();
  } catch {
    // The hook's answer matters more than the record.
  }
}
