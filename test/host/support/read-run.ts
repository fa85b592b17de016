export interface HookResult {
  /** Such as `PreToolUse`. */
  event: string;
  /** The event and what it matched, such as `PreToolUse:Write`. */
  name: string;
  exitCode: number;
  stdout: string;
  stderr: string;
}

/**
 * Reads what `claude -p --output-format stream-json` printed. Each agent's notification adds a turn
 * and a result.
 */
export function readRun(stdout: string) {
  const events = stdout
    .split("\n")
    .filter((line) => line.startsWith("{"))
    .map((line) => JSON.parse(line));
  const results = events.filter(({ type }) => type === "result");
  const last = results.at(-1);

  return {
    events,
    sessionId: last?.session_id as string | undefined,
    /** The last thing that the model or the host said. */
    text: String(last?.result ?? ""),
    isError: Boolean(last?.is_error ?? true),
    /** The calls, in agents too, that a hook refused or that would have needed a prompt. */
    denials: results
      .flatMap((result) => result.permission_denials ?? [])
      .map(({ tool_name, tool_input }) => ({ name: tool_name, input: tool_input })),
    hooks: events
      .filter(({ subtype }) => subtype === "hook_response")
      .map(
        ({ hook_event, hook_name, exit_code, stdout, stderr }): HookResult => ({
          event: hook_event,
          name: hook_name,
          exitCode: exit_code,
          stdout,
          stderr,
        }),
      ),
  };
}
