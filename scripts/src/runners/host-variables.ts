const HOST_VARIABLES = [
  "CLAUDECODE",
  "CLAUDE_CODE_SESSION_ID",
  "CLAUDE_PROJECT_DIR",
  "CODEX_SESSION_ID",
];

/**
 * For an agent's environment, so that one that is started from an editor is not mistaken for part
 * of that editor's conversation.
 */
export const WITHOUT_HOST: NodeJS.ProcessEnv = Object.fromEntries(
  HOST_VARIABLES.map((name) => [name, undefined]),
);
