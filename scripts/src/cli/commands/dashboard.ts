import { realpathSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { projectOf } from "../../session/worktree-files.ts";
import { findProjectRoot } from "../../store/layout.ts";
import { count } from "../../text/phrases.ts";
import { colour, type Outcome, respond } from "../output.ts";

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError("Give a number up to 65535.");
}

function rootOf(folder: string): string {
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    return realpathSync.native(projectOf(findProjectRoot(folder)));
  }
  throw new WavegateError("no-folder", `There is no folder ${folder}.`, {
    hint: "Name a project's folder, or none for this one. To write a file, use --export FILE.",
  });
}

async function exportTo(root: string, file: string): Promise<Outcome> {
  const { exportDashboard } = await import("../../dashboard/export.ts");
  const data = await exportDashboard(root, resolve(file));
  const older =
    data.sessions > data.sessions_in_full ? `, the newest ${data.sessions_in_full} in full` : "";
  const text = `Wrote ${data.file}: ${count(data.sessions, "session")}${older}. It holds code and logs; share it with that in mind.`;
  return { data, text: () => text };
}

async function serve(root: string, wantedPort: number): Promise<Outcome> {
  const { serveDashboard } = await import("../../dashboard/server.ts");
  const { url, port } = await serveDashboard(root, wantedPort);
  const text = `The dashboard of ${root} is at\n\n  ${colour.cyan(url)}\n\nIt is read-only, and for this machine alone. Ctrl+C stops it.`;
  return { data: { url, port, root }, text: () => text };
}

export function register(program: Command): void {
  program
    .command("dashboard")
    .description("show sessions, diffs, gate runs and history in the browser")
    .argument("[folder]", "the project", ".")
    .option("--port <n>", "the port on 127.0.0.1; else a free one", portNumber)
    .addOption(
      new Option("--export <file>", "write one self-contained HTML file instead").conflicts("port"),
    )
    .action(
      respond((folder: string, flags: { port?: number; export?: string }) =>
        flags.export === undefined
          ? serve(rootOf(folder), flags.port ?? 0)
          : exportTo(rootOf(folder), flags.export),
      ),
    );
}
