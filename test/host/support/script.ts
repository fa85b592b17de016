/** What a scripted model may say, and what it sees when it is asked. */

export interface ToolCall {
  name: string;
  input: Record<string, unknown>;
}

export interface ToolResult extends ToolCall {
  text: string;
  isError: boolean;
}

/** One request of the client, as a script sees it. */
export interface Turn {
  /** The key of the script that answers. */
  script: string;
  /** How many replies this conversation has had. */
  index: number;
  model: string;
  system: string;
  tools: string[];
  /** The first user message: an expanded command, or an agent's prompt. */
  prompt: string;
  /**
   * All that arrived since the last reply: prompts, tool results, hook context and notifications.
   */
  heard: string;
  /** The results of the last reply's tool calls, in the order of the calls. */
  results: ToolResult[];
  /** The results of every tool call in this conversation. */
  history: ToolResult[];
}

/** Text ends the turn. Several calls in one reply run together. */
export type Reply = string | ToolCall | ToolCall[];
type Step = Reply | ((turn: Turn) => Reply | Promise<Reply>);
/** One step for each reply and "Done." after the last, or one function for every reply. */
type Script = Step[] | Exclude<Step, Reply>;
/**
 * Each key is a marker to look for in a conversation's first user message. `main` answers where
 * none is found.
 */
export type Scripts = Record<string, Script>;

/** Of several markers in a prompt, the longest counts. */
export function scriptFor(prompt: string, markers: string[]) {
  const found = markers.filter((marker) => marker !== "main" && prompt.includes(marker));
  return found.sort((a, b) => b.length - a.length)[0] ?? "main";
}

export const call = (name: string, input: Record<string, unknown>): ToolCall => ({ name, input });
export const bash = (command: string) => call("Bash", { command });
export const read = (path: string) => call("Read", { file_path: path });
export const write = (path: string, content: string) => call("Write", { file_path: path, content });
export const agent = (type: string, prompt: string, more: Record<string, unknown> = {}) =>
  call("Agent", { subagent_type: type, description: "Scripted task", prompt, ...more });

/**
 * The JSON document that a command printed on a line of its own, whatever stderr and the host put
 * around it.
 */
export function jsonOf({ text }: ToolResult) {
  const line = text.split("\n").findLast((candidate) => candidate.startsWith('{"'));
  if (!line) throw new Error(`The tool result holds no JSON:\n${text}`);
  return JSON.parse(line);
}
