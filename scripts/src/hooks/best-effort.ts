/** For record-keeping, which a full or read-only disk must not turn into a lost verdict. */
export function bestEffort(keep: () => void): void {
  try {
    keep();
  } catch {
    // The hook's answer matters more than the note of it.
  }
}
