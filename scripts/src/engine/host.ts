const HOSTS = ["claude", "codex", "cursor", "mcp"] as const;

/** What the coordinator runs in. */
export type Host = (typeof HOSTS)[number];

/** The host that started this process; undefined for a terminal or a script. */
export function currentHost(env = process.env): Host | undefined {
  const named = HOSTS.find((host) => host === env.WAVEGATE_HOST);
  if (named) return named;
  // Either client may run in Cursor's terminal, so they come first.
  if (env.CLAUDE_CODE_SESSION_ID) return "claude";
  if (env.CODEX_SESSION_ID) return "codex";
  return env.CURSOR_AGENT || env.CURSOR_CONVERSATION_ID ? "cursor" : undefined;
}

/** Whether hooks can tie the host's subagents to their tasks. Where not, the coordinator does each task itself. */
export const hasSubagents = (host: Host): boolean => host === "claude" || host === "codex";

/** Spells these slash commands, bare or namespaced, as the host's user types them. */
export function spellCommands(
  text: string,
  host: Host | undefined,
  names = ["session", "go", "close"],
): string {
  if (host !== "codex" && host !== "cursor") return text;
  const command = new RegExp(
    `(?<=^|[\\s\`(])/(?:wavegate:)?(${names.join("|")})(?![\\w/-]|\\.\\w)`,
    "g",
  );
  return text.replace(command, (_, name) => (host === "codex" ? `$wavegate:${name}` : `/${name}`));
}
