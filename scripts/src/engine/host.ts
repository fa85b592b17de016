const HOSTS = ["claude", "codex", "cursor", "mcp"] as const;

/** The editor or client that the coordinator runs in. */
export type Host = (typeof HOSTS)[number];

/** The host that started this process; undefined for a terminal or a script. */
export function currentHost(env = process.env): Host | undefined {
  const named = HOSTS.find((host) => host === env.WAVEGATE_HOST);
  if (named) return named;

  // Claude Code and Codex come first, because either may run in Cursor's terminal.
  if (env.CLAUDE_CODE_SESSION_ID) return "claude";
  if (env.CODEX_SESSION_ID) return "codex";
  return env.CURSOR_AGENT || env.CURSOR_CONVERSATION_ID ? "cursor" : undefined;
}

/**
 * Whether hooks can match the host's subagents to their tasks. If not, the coordinator does each
 * task itself.
 */
export const hasSubagents = (host: Host): boolean => host === "claude" || host === "codex";

/** Rewrites the slash commands in `text`, bare or namespaced, to the form that the host uses. */
export function spellCommands(
  text: string,
  host: Host | undefined,
  names = ["session", "go", "close"],
): string {
  if (host !== "codex" && host !== "cursor") return text;

  // "/go" or "/wavegate:go" as a word of its own, and not the start of a path such as "/go.mod".
  const command = new RegExp(
    `(?<=^|[\\s\`(])/(?:wavegate:)?(${names.join("|")})(?![\\w/-]|\\.\\w)`,
    "g",
  );
  return text.replace(command, (_, name) => (host === "codex" ? `$wavegate:${name}` : `/${name}`));
}
