import { type ChildProcess, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** The longest wait for remaining output, which a daemon may keep open after the command exits. */
const DRAIN_MS = 1000;

/**
 * On Linux `> /dev/stderr` reopens the output, which truncates a file and fails on the sockets that
 * Node uses for pipes. So the command ($1) writes to a named pipe ($2) that `cat` copies to the
 * log. `cat` ignores the signal that ends the command, and keeps descriptor 3 open until it is
 * done. If no pipe can be made, the command writes to the log directly.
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

/**
 * Starts a command in the system's shell. `name` names the pipe, so it must be unique among running
 * commands.
 */
export function startShell(
  command: string,
  { input, log }: Streams,
  name: string,
  { posixShell, ...options }: SpawnOptions & { posixShell?: string },
): StartedShell {
  if (process.platform === "win32" && posixShell) {
    // As an argument, the command would lose backslashes to Git Bash's reading of the command line.
    const env = { ...options.env, WAVEGATE_COMMAND: command };
    return {
      child: spawn(posixShell, ["-c", 'eval "$WAVEGATE_COMMAND"'], {
        ...options,
        env,
        stdio: [input, log, log],
      }),
      drain: async () => {},
    };
  }

  if (process.platform !== "linux") {
    return {
      child: spawn(command, { ...options, shell: true, stdio: [input, log, log] }),
      drain: async () => {},
    };
  }

  const args = ["-c", THROUGH_PIPE, "sh", command, join(tmpdir(), name)];
  const child = spawn("/bin/sh", args, { ...options, stdio: [input, log, log, "pipe"] });
  // Descriptor 3 closes when `cat` has copied everything.
  const copier = child.stdio?.[3];

  return {
    child,
    async drain() {
      if (!(copier instanceof Socket) || copier.closed) return;
      const timer = setTimeout(() => copier.destroy(), DRAIN_MS);
      await once(copier.resume(), "close");
      clearTimeout(timer);
    },
  };
}
