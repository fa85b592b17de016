import { randomUUID } from "node:crypto";
import type { ServerResponse } from "node:http";
import { startScripted } from "./model.ts";
import { call, type Reply, type Scripts, scriptFor, type ToolResult, type Turn } from "./script.ts";

const USAGE = { input_tokens: 1000, output_tokens: 50, total_tokens: 1050 };

type Content = string | { text?: string }[];

interface Item {
  type: string;
  role?: string;
  content?: Content;
  name?: string;
  call_id?: string;
  arguments?: string;
  input?: string;
  output?: Content;
}

interface ResponsesRequest {
  model: string;
  instructions?: string;
  tools?: { type: string; name?: string }[];
  input: Item[];
}

/**
 * Codex's shell tool. It waits for the command, where the client's default would hand back a
 * session id.
 */
export const exec = (cmd: string) =>
  call("exec_command", { cmd, login: false, yield_time_ms: 30_000 });
const applyPatch = (...lines: string[]) =>
  call("apply_patch", { patch: ["*** Begin Patch", ...lines, "*** End Patch", ""].join("\n") });
export const addFile = (path: string, content: string) =>
  applyPatch(
    `*** Add File: ${path}`,
    ...content
      .replace(/\n$/, "")
      .split("\n")
      .map((line) => `+${line}`),
  );

const textOf = (content: Content = "") =>
  typeof content === "string" ? content : content.map(({ text }) => text ?? "").join("\n");
const isCall = ({ type }: Item) => type.endsWith("_call");
const isModels = (item: Item) => isCall(item) || item.role === "assistant";
const said = (items: Item[]) =>
  items.map(({ content, output }) => textOf(content ?? output)).join("\n");

/** Each run of the model's own items is one reply. */
function repliesIn(input: Item[]): Item[][] {
  const replies: Item[][] = [];
  input.forEach((item, at) => {
    if (!isModels(item)) return;
    if (at === 0 || !isModels(input[at - 1])) replies.push([]);
    replies.at(-1)?.push(item);
  });
  return replies;
}

function resultsOf(items: Item[], input: Item[]): ToolResult[] {
  return items.filter(isCall).map((asked) => {
    const text = textOf(
      input.find((item) => item.call_id === asked.call_id && !isCall(item))?.output,
    );
    return {
      name: asked.name ?? "",
      input: asked.arguments ? JSON.parse(asked.arguments) : { patch: asked.input },
      text,
      // The API has no flag for it: whatever did not exit 0 failed, or was refused.
      isError: !/^(Process exited with code|Exit code:) 0$/m.test(text),
    };
  });
}

/**
 * The client sends the environment and AGENTS.md as user messages too, so the prompt is all before
 * the first reply.
 */
function readRequest(
  { model, instructions = "", tools = [], input }: ResponsesRequest,
  markers: string[],
): Turn {
  const replies = repliesIn(input);
  const opening = replies.length > 0 ? input.slice(0, input.findIndex(isModels)) : input;
  const prompt = said(opening.filter(({ role }) => role === "user"));

  return {
    script: scriptFor(prompt, markers),
    index: replies.length,
    model,
    system: instructions + said(opening.filter(({ role }) => role !== "user")),
    tools: tools.map(({ name, type }) => name ?? type),
    prompt,
    heard: said(input.slice(input.findLastIndex(isModels) + 1)),
    results: resultsOf(replies.at(-1) ?? [], input),
    history: resultsOf(replies.flat(), input),
  };
}

function itemsOf(reply: Reply): object[] {
  if (typeof reply === "string") {
    const content = [{ type: "output_text", text: reply }];
    return [{ type: "message", id: `msg_${randomUUID()}`, role: "assistant", content }];
  }
  return [reply].flat().map(({ name, input }) => ({
    // A tool in a namespace is written `namespace.name`.
    name: name.split(".").at(-1),
    ...(name.includes(".") && { namespace: name.split(".")[0] }),
    call_id: `call_${randomUUID()}`,
    ...(name === "apply_patch"
      ? { type: "custom_tool_call", input: input.patch }
      : { type: "function_call", arguments: JSON.stringify(input) }),
  }));
}

function sendReply(response: ServerResponse, reply: Reply) {
  const id = `resp_${randomUUID()}`;
  const emit = (type: string, data: object) =>
    response.write(`event: ${type}\ndata: ${JSON.stringify({ type, ...data })}\n\n`);
  response.writeHead(200, { "content-type": "text/event-stream" });
  emit("response.created", { response: { id } });
  for (const item of itemsOf(reply)) emit("response.output_item.done", { item });
  emit("response.completed", { response: { id, usage: USAGE } });
  response.end();
}

/** A scripted model that speaks the Responses API. Scripts and turns are those of `startModel`. */
export function startCodexModel(scripts: Scripts = {}) {
  return startScripted<ResponsesRequest>(scripts, {
    path: "/v1/responses",
    read: readRequest,
    send: (response, _, reply) => sendReply(response, reply),
  });
}
