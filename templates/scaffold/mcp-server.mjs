// An MCP server over stdio with no dependencies. Standard output carries the protocol, so log with console.error.
import { createInterface } from "node:readline";

/** Put your own tools here. `run` returns text, or throws an error that the model will read. */
const tools = [
  {
    name: "count_words",
    description: "Counts the words in a text.",
    inputSchema: { type: "object", required: ["text"], properties: { text: { type: "string" } } },
    run({ text }) {
      if (typeof text !== "string") throw new Error('"text" must be a string.');
      return String(text.split(/\s+/).filter(Boolean).length);
    },
  },
];

async function callTool({ name, arguments: input = {} }) {
  const tool = tools.find((candidate) => candidate.name === name);
  if (!tool) return { error: { code: -32602, message: `There is no tool "${name}".` } };
  try {
    return { result: { content: [{ type: "text", text: await tool.run(input) }] } };
  } catch (error) {
    return { result: { content: [{ type: "text", text: error.message }], isError: true } };
  }
}

function answer({ method, params = {} }) {
  switch (method) {
    case "initialize": {
      const serverInfo = { name: "{{name}}", version: "0.1.0" };
      return { result: { protocolVersion: "2025-06-18", capabilities: { tools: {} }, serverInfo } };
    }
    case "ping":
      return { result: {} };
    case "tools/list":
      return { result: { tools } };
    case "tools/call":
      return callTool(params);
    default:
      return { error: { code: -32601, message: `There is no method "${method}".` } };
  }
}

const send = (message) => console.log(JSON.stringify({ jsonrpc: "2.0", ...message }));

createInterface({ input: process.stdin }).on("line", async (line) => {
  try {
    const request = JSON.parse(line);
    // A message with no id is a notification, and gets no answer.
    if (request.id !== undefined) send({ id: request.id, ...(await answer(request)) });
  } catch (error) {
    send({ id: null, error: { code: -32700, message: error.message } });
  }
});
