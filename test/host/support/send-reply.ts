import { randomUUID } from "node:crypto";
import type { ServerResponse } from "node:http";
import type { MessagesRequest } from "./read-request.ts";
import type { Reply } from "./script.ts";

const USAGE = { input_tokens: 1000, output_tokens: 50 };
const newId = (prefix: string) => `${prefix}_${randomUUID().replaceAll("-", "")}`;

export function sendJson(response: ServerResponse, status: number, body: unknown) {
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
}

/** Answers as the Messages API does: server-sent events where the client asked for a stream. */
export function sendReply(
  response: ServerResponse,
  { model, stream }: MessagesRequest,
  reply: Reply,
) {
  const content =
    typeof reply === "string"
      ? [{ type: "text", text: reply }]
      : [reply].flat().map((toolCall) => ({ type: "tool_use", id: newId("toolu"), ...toolCall }));
  const stop = {
    stop_reason: typeof reply === "string" ? "end_turn" : "tool_use",
    stop_sequence: null,
  };
  const message = { id: newId("msg"), type: "message", role: "assistant", model, usage: USAGE };
  if (!stream) return sendJson(response, 200, { ...message, content, ...stop });

  response.writeHead(200, { "content-type": "text/event-stream" });
  const emit = (type: string, data = {}) =>
    response.write(`event: ${type}\ndata: ${JSON.stringify({ type, ...data })}\n\n`);
  emit("message_start", { message: { ...message, content: [], stop_reason: null } });
  content.forEach((block, index) => {
    const [empty, delta] =
      "text" in block
        ? [{ text: "" }, { type: "text_delta", text: block.text }]
        : [{ input: {} }, { type: "input_json_delta", partial_json: JSON.stringify(block.input) }];
    emit("content_block_start", { index, content_block: { ...block, ...empty } });
    emit("content_block_delta", { index, delta });
    emit("content_block_stop", { index });
  });

  emit("message_delta", { delta: stop, usage: USAGE });
  emit("message_stop");
  response.end();
}
