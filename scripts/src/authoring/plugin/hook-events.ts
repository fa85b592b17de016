/** The events that Claude Code 2.1 accepts in a hooks file. */
export const HOOK_EVENTS: readonly string[] = `
  SessionStart SessionEnd Setup InstructionsLoaded UserPromptSubmit UserPromptExpansion PreToolUse PermissionRequest
  PermissionDenied PostToolUse PostToolUseFailure PostToolBatch SubagentStart SubagentStop Stop StopFailure PreCompact
  PostCompact Notification MessageDisplay TaskCreated TaskCompleted TeammateIdle ConfigChange CwdChanged DirectoryAdded
  FileChanged WorktreeCreate WorktreeRemove PreModelSwitch PostModelSwitch Elicitation ElicitationResult`
  .trim()
  .split(/\s+/);
