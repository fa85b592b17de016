import { existsSync } from "node:fs";
import { join } from "node:path";
import { PLUGIN_ROOT } from "../../support/cli.ts";

/**
 * The pinned client's native program. Its `claude` link works only after a postinstall script,
 * which npm may skip.
 */
export function claudeBinary() {
  const { platform, arch } = process;
  const report = process.report.getReport() as { header: { glibcVersionRuntime?: string } };
  const libc = platform === "linux" && !report.header.glibcVersionRuntime ? "-musl" : "";
  const folder = join(
    PLUGIN_ROOT,
    "test",
    "node_modules",
    "@anthropic-ai",
    `claude-code-${platform}-${arch}${libc}`,
  );

  const binary = join(folder, platform === "win32" ? "claude.exe" : "claude");
  if (!existsSync(binary)) throw new Error(`${binary} is missing. Run "npm ci" in test/.`);
  return binary;
}
