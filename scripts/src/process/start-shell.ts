import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** How long a daemon that keeps the command's output open may hold us up. */
const DRAIN_MS = 1000;

/**
 * On Linux `> /dev/stderr` opens the output anew, which empties a file and fails on the sockets that Node makes.
 * So the command writes to a named pipe that `cat` copies to the log. `cat` outlasts the signal that ends the
 * command, and holds descriptor 3 until it is done. Where no pipe can be made, the command writes to the log.
 */
const THROUGH_PIPE = `
if command -p mkfifo -m 600 "$2" 2>/dev/null; then
  (trap "" TERM INT HUP; { command -p rm -f "$2"; command -p cat; } <"$2" &)
  exec >"$2" 2>&1
fi
exec /bin/sh -c "$1" 3>&-`;

interface Streams {
  input: number | "ignore";
  log: number;
}

interface StartedShell {
  child: ChildProcess;
  /** Once the shell has exited, waits until all that it printed is in the log. */
  drain(): Promise<void>;
}

/** Starts a command in the system's shell. `name` is used by no other running command. */
export function startShell(
  command: string,
  { input, log }: Streams,
  name: string,
  options: SpawnOptions,
): StartedShell {
  if (process.platform !== "linux") {
    return {
      child: spawn(command, { ...options, shell: true, stdio: [input, log, log] }),
      drain: async () => {},
    };
  }

  const args = ["-c", THROUGH_PIPE, "sh", command, join(tmpdir(), name)];
  const child = spawn("/bin/sh", args, { ...options, stdio: [input, log, log, "pipe"] });
  const copier = child.stdio?.[3];

  return {
    child,
    async drain() {
      if (!(copier instanceof Socket) || copier.closed) return;
      const patience = setTimeout(() => copier.destroy(), DRAIN_MS);
      await once(copier.resume(), "close");
      clearTimeout(patience);
    },
  };
}
