import { scriptFor, type ToolCall, type ToolResult, type Turn } from "./script.ts";

type Content = string | Block[];

interface Block extends Partial<ToolCall> {
  type: string;
  text?: string;
  id?: string;
  tool_use_id?: string;
  content?: Content;
  is_error?: boolean;
}

interface Message {
  role: string;
  content: Content;
}

export interface MessagesRequest {
  model: string;
  stream?: boolean;
  system?: Content;
  tools?: { name: string }[];
  messages: Message[];
}

function textOf(content: Content = ""): string {
  if (typeof content === "string") return content;
  return content.map((block) => block.text ?? textOf(block.content)).join("\n");
}

const blocksOf = (messages: Message[]) =>
  messages.flatMap(({ content }) => (Array.isArray(content) ? content : []));

/** The calls made in `asking`, each with its result. */
function resultsOf(asking: Message[], all: Message[]): ToolResult[] {
  const answers = new Map(blocksOf(all).map((block) => [block.tool_use_id, block]));
  return blocksOf(asking)
    .filter(({ type }) => type === "tool_use")
    .map(({ id, name = "", input = {} }) => {
      const answer = answers.get(id);
      return { name, input, text: textOf(answer?.content), isError: Boolean(answer?.is_error) };
    });
}

/** Reads a request to the Messages API. */
export function readRequest(
  { model, system, tools = [], messages }: MessagesRequest,
  markers: string[],
): Turn {
  const replies = messages.filter(({ role }) => role === "assistant");
  const unanswered = messages.slice(messages.findLastIndex(({ role }) => role === "assistant") + 1);
  const prompt = textOf(messages.find(({ role }) => role === "user")?.content);

  return {
    script: scriptFor(prompt, markers),
    index: replies.length,
    model,
    system: textOf(system),
    tools: tools.map(({ name }) => name),
    prompt,
    heard: unanswered.map(({ content }) => textOf(content)).join("\n"),
    results: resultsOf(replies.slice(-1), messages),
    history: resultsOf(replies, messages),
  };
}
