import { readOptions } from "../shell/options.ts";
import type { ProgramCall } from "../shell/state.ts";

/** What a write does to the content of a file that is there already. */
export type WriteEffect = "replaces" | "edits" | "keeps";

export function writeEffect({ name, args }: ProgramCall): WriteEffect {
  const has = (...names: string[]): boolean => readOptions(args).has(...names);
  switch (name) {
    case "touch":
      return "keeps";
    case "cp":
    case "mv":
    case "install":
      // An agent's shell has no terminal, so the question of `-i` is answered with no.
      if (has("-n", "--no-clobber") || args.includes("--update=none")) return "keeps";
      if (has("-i", "--interactive") && !has("-f", "--force")) return "edits";
      return has("-b", "--backup") ? "edits" : "replaces";
    case "rsync":
      if (has("--ignore-existing")) return "keeps";
      return has("-b", "--backup") ? "edits" : "replaces";
    case "ln":
      return has("-f", "--force") ? "replaces" : "keeps";
    case "tee":
      return has("-a", "--append") ? "edits" : "replaces";
    case "wget":
      return has("-O", "--output-document") ? "replaces" : "edits";
    case "scp":
    case "truncate":
    case "dd":
    case "curl":
      return "replaces";
    case "tar":
      return has("-k", "--keep-old-files", "--skip-old-files") ? "edits" : "replaces";
    case "unzip":
      return has("-o") ? "replaces" : "edits";
    default:
      return "edits";
  }
}
