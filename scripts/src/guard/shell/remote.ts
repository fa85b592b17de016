import { join } from "node:path";
import { UNKNOWN } from "../marks.ts";
import { readLeadingOptions } from "./options.ts";
import { type ProgramCall, type RunWords, type Shell, subshell } from "./state.ts";

const SSH_VALUED = "-b -c -D -E -e -F -I -i -J -L -l -m -O -o -p -Q -R -S -W -w";
const ENGINE_VALUED =
  "-f --file -p --project-name --profile --env-file --project-directory -H --host -c --context";
const RUN_VALUED =
  "-e --env --env-file -u --user -w --workdir -v --volume --mount -p --publish --name --network --net --platform " +
  "--entrypoint -l --label -m --memory --cpus --index --add-host --link --pull --restart --gpus -h --hostname";

/** The remote working folder is unknown, so it is assumed to be one whose files matter. */
function remoteShell(shell: Shell, place: Shell["place"]): Shell {
  return subshell(shell, { place, cwd: join(shell.analysis.home, "remote") });
}

function runInContainer(
  { name, args, shell, stdin }: ProgramCall,
  run: RunWords,
): string | undefined {
  let words = readLeadingOptions(args, ENGINE_VALUED).operands;
  const composed = name.endsWith("-compose") || words[0] === "compose";
  if (words[0] === "compose" || words[0] === "container") {
    words = readLeadingOptions(words.slice(1), ENGINE_VALUED).operands;
  }

  if (words[0] !== "exec" && words[0] !== "run") return undefined;

  const options = readLeadingOptions(words.slice(1), RUN_VALUED);
  const throwaway = words[0] === "run" && !composed && !options.has("-v", "--volume", "--mount");
  const inner = [...options.values("--entrypoint"), ...options.operands.slice(1)];
  return run(inner, remoteShell(shell, throwaway ? "throwaway" : "remote"), stdin) || UNKNOWN;
}

/** Simulates a command that is run on another machine or in a container. */
export function runRemotely(call: ProgramCall, run: RunWords): string | undefined {
  const { name, args, shell, stdin } = call;
  if (
    ["docker", "podman", "nerdctl"].some(
      (engine) => name === engine || name === `${engine}-compose`,
    )
  ) {
    return runInContainer(call, run);
  }
  if (["kubectl", "oc"].includes(name) && args.includes("--")) {
    return run(args.slice(args.indexOf("--") + 1), remoteShell(shell, "remote"), stdin);
  }
  if (name !== "ssh") return undefined;

  const afterHost = readLeadingOptions(args, SSH_VALUED).operands.slice(1);
  const source = readLeadingOptions(afterHost, SSH_VALUED).operands.join(" ");
  return shell.analysis.runSource(
    source || (stdin ?? ""),
    remoteShell(shell, "remote"),
    source ? stdin : undefined,
  );
}
