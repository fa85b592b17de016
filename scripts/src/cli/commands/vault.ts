import { type Command, Option } from "commander";
import { loadConfig } from "../../config/load-config.ts";
import { describeProblem } from "../../errors/wavegate-error.ts";
import { findProjectRoot } from "../../store/layout.ts";
import { count } from "../../text/phrases.ts";
import { checkNotes, type NotesReport } from "../../vault/check-notes.ts";
import { createDailyNote } from "../../vault/daily.ts";
import { configuredVault, requireVault, userPath } from "../../vault/locate-vault.ts";
import { type MirrorOptions, type MirrorReport, mirror } from "../../vault/mirror.ts";
import { openVault } from "../../vault/open-vault.ts";
import { collect, respond } from "../output.ts";

interface VaultOption {
  vaultDir?: string;
}

function locate(
  { vaultDir }: VaultOption,
  use: "check" | "write",
): { root: string; vault: string; excluded: string[] } {
  const root = findProjectRoot(process.cwd());
  const config = loadConfig(root).values;
  const named = vaultDir ?? process.env.VAULT_DIR;
  const vault = requireVault(
    named ? userPath(process.cwd(), named) : configuredVault(root, config, use),
  );
  return { root, vault, excluded: config["vault-sync"].exclude };
}

function describeCheck({ errors, warnings, files_checked }: NotesReport): string {
  const frontmatter = count(errors.length, "frontmatter fault");
  const links = count(warnings.length, "dead link");
  const summary = `${count(files_checked, "note")}: ${frontmatter}, ${links}.`;
  return [...[...errors, ...warnings].map(describeProblem), summary].join("\n");
}

function describeMirror({ notes, skipped, dry_run }: MirrorReport): string {
  const changed = notes.filter(({ action }) => action !== "unchanged");
  let summary = `${notes.length - changed.length} unchanged, ${count(skipped, "line")} skipped.`;
  if (dry_run) summary += " Nothing was written.";

  return [...changed.map(({ action, path }) => `${action.padEnd(8)}${path}`), summary].join("\n");
}

export function register(program: Command): void {
  const vaultCommand = program.command("vault").description("check and write to an Obsidian vault");

  const subcommand = (name: string, about: string): Command =>
    vaultCommand
      .command(name)
      .description(about)
      .option("--vault-dir <folder>", "the vault (default: from Session Config)");

  subcommand("check", "Check wiki-links and frontmatter")
    .option("--exclude <glob>", "notes to pass over; may be repeated", collect)
    .action(
      respond(async (options: VaultOption & { exclude?: string[] }) => {
        const { vault, excluded } = locate(options, "check");
        const data = await checkNotes(openVault(vault, [...excluded, ...(options.exclude ?? [])]));
        return { data, text: () => describeCheck(data), exitCode: data.status === "ok" ? 0 : 2 };
      }),
    );

  subcommand("mirror", "Write a note for each session and learning")
    .option("--source <file>", "a JSONL file to read in place of the project's records")
    .addOption(
      new Option("--kind <kind>", "only one kind of record").choices(["learning", "session"]),
    )
    .option("--dry-run", "say what would be written")
    .action(
      respond(async (options: VaultOption & MirrorOptions) => {
        const { root, vault } = locate(options, "write");
        const data = await mirror(root, vault, options);
        return { data, text: () => describeMirror(data) };
      }),
    );

  subcommand("daily", "Create today's note unless it is there")
    .option("--date <YYYY-MM-DD>", "another day")
    .action(
      respond((options: VaultOption & { date?: string }) => {
        const data = createDailyNote(locate(options, "write").vault, options.date);
        return {
          data,
          text: () => `${data.action === "created" ? "Created" : "Already there:"} ${data.path}`,
        };
      }),
    );
}
