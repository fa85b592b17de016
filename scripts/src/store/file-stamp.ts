import { statSync } from "node:fs";

/** Changes whenever the file does, at the cost of one system call. Empty where there is no file. */
export function fileStamp(file: string): string {
  try {
    const stat = statSync(file, { throwIfNoEntry: false });
    return stat ? `${stat.size}-${stat.mtimeMs}` : "";
  } catch {
    return "";
  }
}
