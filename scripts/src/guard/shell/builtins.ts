import { isUnresolved, UNKNOWN } from "../marks.ts";
import { locate } from "../paths.ts";
import { readLeadingOptions, readOptions } from "./options.ts";
import { parameter } from "./parameters.ts";
import { type ProgramCall, type Shell, spendBudget, variable } from "./state.ts";

const FOLDER_STACK = "DIRSTACK";

/** Builtins that need no simulation. The assignments in `export NAME=value` are applied earlier. */
const NO_OP_BUILTINS = ": true false test [ export local declare readonly exit return sleep wait";

function changeFolder(target: string | undefined, shell: Shell): void {
  const next =
    target === "-" ? variable(shell, "OLDPWD")?.[0] : (target ?? parameter("HOME", shell)?.[0]);
  shell.variables.set("OLDPWD", [shell.cwd]);
  shell.cwd = locate(shell.cwd, next ?? UNKNOWN);
  spendBudget(shell, shell.cwd.length >> 3);
}

function read({ args, stdin, shell }: ProgramCall): void {
  const { operands } = readOptions(args, "-d -n -N -p -t -u");
  const line = stdin?.split("\n", 1)[0] ?? UNKNOWN;
  const fields = operands.length > 1 ? line.trim().split(/\s+/) : [line];
  operands.forEach((name, at) => {
    shell.variables.set(name, [fields[at] ?? (isUnresolved(line) ? line : UNKNOWN)]);
  });
}

/** Applies a builtin that changes the shell and prints nothing. False for any other program. */
export function runBuiltin(call: ProgramCall): boolean {
  const { name, args, shell, stdin } = call;
  switch (name) {
    case "cd":
      changeFolder(readLeadingOptions(args).operands[0], shell);
      return true;

    case "pushd": {
      const stack = variable(shell, FOLDER_STACK) ?? [];
      shell.variables.set(FOLDER_STACK, [shell.cwd, ...stack.slice(0, 64)]);
      changeFolder(args[0] ?? UNKNOWN, shell);
      return true;
    }

    case "popd": {
      const [top = UNKNOWN, ...rest] = variable(shell, FOLDER_STACK) ?? [];
      shell.variables.set(FOLDER_STACK, rest);
      changeFolder(top, shell);
      return true;
    }

    case "read":
      read(call);
      return true;

    case "mapfile":
    case "readarray":
      shell.variables.set(args.at(-1) ?? "MAPFILE", (stdin ?? UNKNOWN).trimEnd().split("\n"));
      return true;

    case "unset":
      for (const variableName of args) shell.variables.set(variableName, []);
      return true;

    case "set":
      if (args[0] === "--") shell.variables.set("@", args.slice(1));
      return true;

    case "shift": {
      const positional = variable(shell, "@");
      spendBudget(shell, positional?.length ?? 0);
      if (positional) shell.variables.set("@", positional.slice(Number(args[0] ?? 1)));
      return true;
    }

    case "trap":
      shell.analysis.deferred.push(() =>
        shell.analysis.runSource(readLeadingOptions(args).operands[0] ?? "", shell),
      );
      return true;

    default:
      return NO_OP_BUILTINS.split(" ").includes(name);
  }
}
