import type { Command } from "commander";
import {
  abortRelease,
  continueRelease,
  createRelease,
  type ReleaseOptions,
  type ReleaseReport,
  releaseStatus,
} from "../../release/run-release.ts";
import { confirmAtTerminal, hasTerminal } from "../confirm.ts";
import { colour, type Outcome, printable, respond } from "../output.ts";
import { readSeconds } from "../read-seconds.ts";

interface Flags {
  yes?: boolean;
  push?: boolean;
  dryRun?: boolean;
  wait: number;
}

function renderProposal(release: ReleaseReport): string[] {
  const { version, from, files, flow, branch, pull_requests, notes, notes_file, remote, status } =
    release;
  return [
    `${from ?? "No version"} to ${version}, ${flow ? `from ${flow.develop} through ${flow.staging} to ${flow.main}` : `on ${branch}`}`,
    `Changes: ${files.join(", ") || "no file"}`,
    ...pull_requests.map(
      ({ number, title, branch: head }) =>
        `Open: #${number} ${title}. To review it: wavegate review ${remote}/${head}`,
    ),
    `\n${notes}`,
    ...(status === "dry-run" ? [] : [`To change the notes, edit ${notes_file}`]),
  ];
}

function renderRelease(release: ReleaseReport): string {
  const { tag, status, stage, say, confirmed, warnings, command } = release;
  const lines = [...(confirmed ? [] : renderProposal(release)), ...warnings, say];
  return [
    colour.bold(`${tag}: ${status}${command ? ` at the stage ${stage}` : ""}`),
    printable(lines.join("\n")),
    ...(command ? [colour.dim(`Then: ${command}`)] : []),
  ].join("\n");
}

const outcomeOf = (release: ReleaseReport): Outcome => ({
  data: release,
  text: () => renderRelease(release),
  exitCode: release.status === "failed" || release.status === "waiting" ? 2 : 0,
});

function optionsOf({ yes, push, dryRun, wait }: Flags): ReleaseOptions {
  return {
    push,
    dryRun,
    waitSeconds: wait,
    async confirm(release) {
      if (yes || !hasTerminal()) return Boolean(yes);
      process.stderr.write(
        `${printable([...renderProposal(release), ...release.warnings].join("\n"))}\n`,
      );
      return confirmAtTerminal(`Release ${release.tag}?`);
    },
  };
}

const withStageFlags = (command: Command): Command =>
  command
    .option("--yes", "confirm the bump and the notes")
    .option("--push", "push, wait for CI and publish (default)")
    .option("--no-push", "stop at the local tag")
    .option("--wait <seconds>", "how long to wait for CI", readSeconds, 1800);

async function statusCommand(): Promise<Outcome> {
  const release = await releaseStatus(process.cwd());
  if (release) return { ...outcomeOf(release), exitCode: 0 };

  const data = { status: "none", say: "No release has been started here." };
  return { data, text: () => data.say };
}

export function register(program: Command): void {
  const release = program.command("release").description("bump, gate, tag and publish a version");
  withStageFlags(release.command("create <version>").description("start a release"))
    .option("--dry-run", "check that it is ready and show the bump and the notes")
    .action(
      respond(async (version: string, flags: Flags) =>
        outcomeOf(await createRelease(process.cwd(), version, optionsOf(flags))),
      ),
    );
  withStageFlags(
    release.command("continue").description("go on from the stage that is due"),
  ).action(
    respond(async (flags: Flags) =>
      outcomeOf(await continueRelease(process.cwd(), optionsOf(flags))),
    ),
  );

  release.command("status").description("print where it stands").action(respond(statusCommand));
  release
    .command("abort")
    .description("end it, and take back what is not pushed")
    .action(respond(async () => outcomeOf(await abortRelease(process.cwd()))));
}
