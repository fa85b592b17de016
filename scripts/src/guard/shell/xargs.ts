import { FILE_NAMES, UNKNOWN } from "../marks.ts";
import { readLeadingOptions } from "./options.ts";
import { type ProgramCall, type RunWords, spend, subshell } from "./state.ts";

export function substituted(
  words: readonly string[],
  placeholder: string,
  value: string,
  { shell }: ProgramCall,
): string[] {
  return words.map((word) => {
    const pieces = word.split(placeholder);
    spend(shell, word.length + (pieces.length - 1) * value.length);
    return pieces.join(value);
  });
}

/** Follows `xargs` and `parallel`. */
export function runXargs(call: ProgramCall, run: RunWords): string | undefined {
  const { name, args, stdin } = call;
  if (name !== "xargs" && name !== "parallel") return undefined;

  const options = readLeadingOptions(
    args,
    "-I -J -i? -n -P -L -s -d -E -a -j --jobs --max-args --max-procs --delimiter",
  );
  const listAt = options.operands.indexOf(":::");
  const command = listAt < 0 ? options.operands : options.operands.slice(0, listAt);
  const input =
    listAt >= 0
      ? options.operands.slice(listAt + 1).join("\n")
      : options.has("-a")
        ? UNKNOWN
        : stdin;

  // Whatever is piped to `xargs rm` is a list of files, wherever it comes from.
  const listed =
    command[0] === "rm" ? (input ?? UNKNOWN).replaceAll(UNKNOWN, FILE_NAMES) : (input ?? UNKNOWN);
  const lines = [...new Set(listed.split(/[\n\0]/).filter(Boolean))];
  const shell = subshell(call.shell);
  if (name === "parallel") {
    const source = command.join(" ");
    const template = source.includes("{}") ? source : `${source} {}`;
    return lines
      .map((line) =>
        shell.analysis.runSource(substituted([template], "{}", line, call).join(""), shell),
      )
      .join("");
  }

  const placeholder =
    options.values("-I", "-J", "-i", "--replace")[0] ?? (options.has("-i", "--replace") && "{}");
  if (placeholder) {
    return lines.map((line) => run(substituted(command, placeholder, line, call), shell)).join("");
  }

  const items = options.has("-0", "--null", "-d")
    ? lines
    : lines.flatMap((line) => line.trim().split(/\s+/));
  return run([...(command.length > 0 ? command : ["echo"]), ...items], shell);
}
