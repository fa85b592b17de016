import { FILE_NAMES, UNKNOWN } from "../marks.ts";
import { readLeadingOptions } from "./options.ts";
import { type ProgramCall, type RunWords, spendBudget, subshell } from "./state.ts";

export function fillPlaceholder(
  words: readonly string[],
  placeholder: string,
  value: string,
  { shell }: ProgramCall,
): string[] {
  return words.map((word) => {
    const pieces = word.split(placeholder);
    spendBudget(shell, word.length + (pieces.length - 1) * value.length);
    return pieces.join(value);
  });
}

/** Simulates `xargs` and `parallel`. */
export function runXargs(call: ProgramCall, run: RunWords): string | undefined {
  const { name, args, stdin } = call;
  if (name !== "xargs" && name !== "parallel") return undefined;

  const options = readLeadingOptions(
    args,
    "-I -J -i? -n -P -L -s -d -E -a -j --jobs --max-args --max-procs --delimiter",
  );
  const listAt = options.operands.indexOf(":::");
  const command = listAt < 0 ? options.operands : options.operands.slice(0, listAt);

  let input = stdin ?? UNKNOWN;
  if (listAt >= 0) input = options.operands.slice(listAt + 1).join("\n");
  else if (options.has("-a")) input = UNKNOWN;
  // Whatever is piped to `xargs rm` is a list of files, wherever it comes from.
  if (command[0] === "rm") input = input.replaceAll(UNKNOWN, FILE_NAMES);

  const lines = [...new Set(input.split(/[\n\0]/).filter(Boolean))];
  const shell = subshell(call.shell);
  if (name === "parallel") {
    const source = command.join(" ");
    const template = source.includes("{}") ? source : `${source} {}`;
    return lines
      .map((line) =>
        shell.analysis.runSource(fillPlaceholder([template], "{}", line, call).join(""), shell),
      )
      .join("");
  }

  const defaultPlaceholder = options.has("-i", "--replace") ? "{}" : undefined;
  const placeholder = options.values("-I", "-J", "-i", "--replace")[0] ?? defaultPlaceholder;
  if (placeholder) {
    return lines
      .map((line) => run(fillPlaceholder(command, placeholder, line, call), shell))
      .join("");
  }

  const items = options.has("-0", "--null", "-d")
    ? lines
    : lines.flatMap((line) => line.trim().split(/\s+/));
  return run([...(command.length > 0 ? command : ["echo"]), ...items], shell);
}
