import type { Command } from "commander";

export function register(program: Command): void {
  program
    .command("mcp")
    .description("serve sessions and the gate to an MCP client on standard input and output")
    .argument("[dir]", "the project; else the current folder")
    .action(async (dir = ".") => (await import("../../mcp/serve.ts")).serve(dir));
}
