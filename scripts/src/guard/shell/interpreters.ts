import { DOWNLOADED, isUnresolved, UNKNOWN } from "../marks.ts";
import { runInlineCode } from "./inline-code.ts";
import { readLeadingOptions, readOptions } from "./options.ts";
import { powershellAsPosix } from "./powershell.ts";
import { knownText } from "./redirects.ts";
import { type ProgramCall, type RunWords, type Shell, subshell } from "./state.ts";

const isStdin = (file: string | undefined): boolean =>
  file === undefined || file === "-" || file === "/dev/stdin";

function runScript(
  source: string | undefined,
  args: string[],
  shell: Shell,
  stdin?: string,
): string {
  if (source === undefined) return UNKNOWN;
  const inner = subshell(shell);
  inner.variables.set("@", args);
  return shell.analysis.runSource(source, inner, stdin);
}

function runShell({ args, shell, stdin }: ProgramCall, run: RunWords): string {
  // Shells also take options with a plus, such as `+x`.
  const words = args.map((arg) => arg.replace(/^\+([a-zO]+)$/, "-$1"));
  const options = readLeadingOptions(words, "-o -O --rcfile --init-file");
  const [first, ...rest] = options.operands;
  if (options.has("-n", "--version", "--help")) return UNKNOWN;
  if (options.has("-c")) {
    const named = subshell(shell);
    named.variables.set("0", [rest[0] ?? UNKNOWN]);
    return runScript(first, rest.slice(1), named, stdin);
  }
  if (options.has("-s") || isStdin(first)) return runScript(stdin, options.operands, shell);

  const text = knownText(first ?? "", shell);
  return text === undefined
    ? run(options.operands, subshell(shell), stdin)
    : runScript(text, rest, shell, stdin);
}

function runOtherLanguage(call: ProgramCall, run: RunWords): string | undefined {
  const { name, args, shell, stdin } = call;
  const options = readLeadingOptions(
    args,
    "-c -e -E -m -r -p -W -X --eval --print --require --import --loader",
  );
  const [module] = name.startsWith("py") ? options.values("-m") : [];
  if (module) return run([module, ...args.slice(args.indexOf(module) + 1)], shell, stdin);
  if (name === "node" && options.has("-c", "--check")) return UNKNOWN;

  const file = name === "php" && options.afterDashes ? undefined : options.operands[0];
  const [inline] = options.values(
    "-c",
    "-e",
    "-E",
    "-p",
    "--eval",
    "--print",
    ...(name === "php" ? ["-r"] : []),
  );

  const code = inline ?? (isStdin(file) ? stdin : knownText(file ?? "", shell));
  if (code?.trim() === DOWNLOADED) shell.analysis.observer.runsDownload(shell);
  if (code && !/^(ruby|perl|php)$/.test(name)) runInlineCode(code, call, run);

  // Treat the script as the program, so that `node wavegate.mjs` and `./wavegate.mjs` are judged
  // alike. A word with no dot or slash is a subcommand, as in `bun install`.
  const isScript =
    inline === undefined && (/[./]|^(artisan|ace)$/.test(file ?? "") || isUnresolved(file ?? ""));
  return isScript ? run(options.operands, shell, stdin) : undefined;
}

/**
 * Simulates a shell script that an earlier part of the same command wrote, and now runs by path.
 */
function runWrittenScript({ program, args, shell, stdin }: ProgramCall): string | undefined {
  const text = program.includes("/") ? knownText(program, shell) : undefined;
  if (text === undefined) return undefined;

  const isShellScript = text.startsWith("#!") ? /^.*sh\b/.test(text) : program.endsWith(".sh");
  return isShellScript ? runScript(text, args, shell, stdin) : undefined;
}

/** Simulates a program that runs source code. Undefined for any other program. */
export function runInterpreter(call: ProgramCall, run: RunWords): string | undefined {
  const { name, args, shell, stdin } = call;
  const { runSource } = shell.analysis;
  if (["sh", "bash", "zsh", "dash", "ksh", "ash", "fish"].includes(name)) {
    return runShell(call, run);
  }

  const isPython = name.startsWith("python") && /^python[\d.]*$/.test(name);
  if (isPython || ["py", "node", "nodejs", "bun", "tsx", "ruby", "perl", "php"].includes(name)) {
    return runOtherLanguage(call, run);
  }

  switch (name) {
    case "eval":
      return runSource(args.join(" "), shell, stdin);
    case "source":
    case ".": {
      const source = isStdin(args[0]) ? stdin : knownText(args[0] ?? "", shell);
      return runSource(source ?? UNKNOWN, shell);
    }
    case "su":
    case "runuser":
    case "script": {
      const [source] = readOptions(args, "-c --command").values("-c", "--command");
      return runScript(source ?? stdin, [], shell);
    }
    case "concurrently": {
      const { operands } = readOptions(
        args,
        "-n --names -c --prefix-colors -p --prefix -s --success",
      );
      return operands.map((source) => runScript(source, [], shell)).join("");
    }
    case "watch":
      return runScript(readLeadingOptions(args, "-n --interval").operands.join(" "), [], shell);
    case "pwsh":
    case "powershell":
    case "cmd": {
      const start = args.findIndex((arg) => /^(-c|-command|\/\/?[ck])$/i.test(arg));
      return start < 0
        ? UNKNOWN
        : runScript(powershellAsPosix(args.slice(start + 1).join(" ")), [], shell);
    }
    default:
      return runWrittenScript(call);
  }
}
