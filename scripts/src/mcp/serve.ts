import { realpathSync, statSync } from "node:fs";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { createServer } from "./server.ts";

/**
 * Clients give up on a call after a minute. Checks that take longer than this continue in the
 * background, and the call returns a `wait` step.
 */
const WAIT_SECONDS = "45";

/**
 * Serves one client until it closes standard input. Standard output carries the protocol, so errors
 * go to standard error.
 */
export async function serve(dir: string): Promise<void> {
  if (!statSync(dir, { throwIfNoEntry: false })?.isDirectory()) {
    process.stderr.write(
      `wavegate: ${dir} is not a folder.\nName the project: wavegate mcp <dir>\n`,
    );
    process.exitCode = 1;
    return;
  }

  process.env.WAVEGATE_HOST = "mcp";
  process.env.WAVEGATE_WAIT_SECONDS ||= WAIT_SECONDS;
  const server = createServer(realpathSync.native(dir));
  server.onerror = ({ message }) => process.stderr.write(`wavegate: ${message}\n`);

  // Closing cancels the calls under way, and with them a gate's processes.
  process.stdin.once("end", () => server.close());
  await server.connect(new StdioServerTransport());
}
