import { readOptions } from "../shell/options.ts";
import { knownText } from "../shell/redirects.ts";
import type { ProgramCall } from "../shell/state.ts";

/**
 * The files that a unified diff changes, with `strip` leading folders removed, as by `patch -p`.
 */
export function patchedFiles(diff: string | undefined, strip: number): string[] {
  const named = [...(diff ?? "").matchAll(/^--- ([^\t\n]+)(?:\t.*)?\n\+\+\+ ([^\t\n]+)/gm)];
  return named.map(([, before = "", after = ""]) =>
    (after === "/dev/null" ? before : after).split("/").slice(strip).join("/"),
  );
}

function sedFiles(args: string[]): string[] {
  // BSD sed takes the backup suffix as a separate word (`-i .bak`), which is dropped here. But if
  // the script comes first, `-i .env` is GNU sed followed by a file.
  const first = args.findIndex((arg) => !arg.startsWith("-"));
  const isSuffix = (arg: string, at: number): boolean =>
    arg === "" || (at === first && /^\.\w+$/.test(arg));
  const followsInPlaceFlag = (at: number): boolean => /^-\w*i$/.test(args[at - 1] ?? "");
  const words = args.filter((arg, at) => !(followsInPlaceFlag(at) && isSuffix(arg, at)));

  const { has, operands } = readOptions(words, "-e --expression -f --file -l -i?");
  if (!has("-i", "--in-place")) return [];

  return has("-e", "--expression", "-f", "--file") ? operands : operands.slice(1);
}

/** What `sed -i.bak` and `perl -i.bak` add to the name of the copy that they keep. */
export function backupSuffix({ name, args }: ProgramCall): string | undefined {
  if (!["sed", "gsed", "perl", "ruby"].includes(name)) return undefined;

  const singleWords = args.filter((arg) => !arg.includes(" ")).join(" ");
  return /(?:^| )(?:-\w*i ?|--in-place=)(\.\w+|~)(?: |$)/.exec(singleWords)?.[1];
}

/** The files that a program such as `sed -i` or `patch` edits in place. */
export function editedInPlace({ name, args, stdin, shell }: ProgramCall): string[] {
  switch (name) {
    case "sed":
    case "gsed":
      return sedFiles(args);
    case "perl":
    case "ruby": {
      const { has, operands } = readOptions(args, "-e -E -I -i? -M? -m? -F? -r?");
      return has("-i") ? operands.slice(has("-e", "-E") ? 0 : 1) : [];
    }
    case "awk":
    case "gawk": {
      const { has, values, operands } = readOptions(args, "-i -f -v -F");
      return values("-i").includes("inplace") ? operands.slice(has("-f") ? 0 : 1) : [];
    }
    case "yq": {
      const { has, operands } = readOptions(args);
      return has("-i", "--inplace") ? operands.slice(-1) : [];
    }
    case "sd":
      return readOptions(args).has("-p", "--preview")
        ? []
        : readOptions(args, "-f -n").operands.slice(2);
    case "ed":
    case "dos2unix":
    case "unix2dos":
      return readOptions(args).operands;
    case "apply_patch":
      return [...(args[0] ?? stdin ?? "").matchAll(/^\*\*\* (?:\w+ File|Move to): (.+)/gm)].map(
        ([, file = ""]) => file,
      );
    case "patch": {
      const { has, values, operands } = readOptions(args, "-p -i -d -o");
      if (has("--dry-run", "-d")) return [];
      if (has("-o")) return values("-o");
      if (operands.length > 0) return operands.slice(0, 1);

      const diff = has("-i") ? knownText(values("-i")[0] ?? "", shell) : stdin;
      return patchedFiles(diff, Number(values("-p")[0] ?? 0));
    }
    default:
      return [];
  }
}
