import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import {
  CallToolRequestSchema,
  type CallToolResult,
  ListToolsRequestSchema,
} from "@modelcontextprotocol/sdk/types.js";
import { z } from "zod";
import { asWavegateError } from "../errors/as-wavegate-error.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { pluginVersion } from "../process/plugin.ts";
import { didYouMean } from "../text/nearest.ts";
import { CONSENT_TOOLS } from "./consent-tools.ts";
import { gateTool } from "./gate-tool.ts";
import { scopeTool } from "./scope-tool.ts";
import { SESSION_TOOLS } from "./session-tools.ts";
import type { McpTool } from "./tool.ts";

const TOOLS = [...SESSION_TOOLS, ...CONSENT_TOOLS, gateTool, scopeTool];
const USER_WAIT_MS = 30 * 60_000;
const INSTRUCTIONS =
  "Wavegate runs a coding session: `start`, `plan`, `go`, then `next` and `report` for each task, and `close`. " +
  "Each step's `afterwards` says what to do. `go`, `answer` and `close` are the user's decisions, never yours.";

/** The engine's hints name CLI commands. For these error codes, the hint names a tool instead. */
const HINTS: Record<string, string> = {
  "no-session": "Call `start` to open a session, or `status` to see the open one.",
  "session-ended": "Call `start` to open a new session.",
  "several-sessions": "Name one as `session`.",
  "session-closing": "Call `next` until it has finished.",
  "no-plan": "Call `plan` first.",
  "invalid-plan": "Fix these problems, then call `plan` again.",
  "invalid-review": "Fix `findings`, then call `report` again.",
  "no-task": "Call `status` to see the tasks.",
  "not-running": "Call `next` to see what is due.",
  "no-question": "Call `next` to see what is due.",
  "bad-choice": "Call `answer` with one of those.",
};

function findTool(name: string): McpTool {
  const tool = TOOLS.find((known) => known.name === name);
  if (tool) return tool;
  const names = TOOLS.map((known) => known.name);
  throw new WavegateError("usage", `There is no tool "${name}".${didYouMean(name, names)}`, {
    hint: `Choose from: ${names.join(", ")}.`,
  });
}

function resultOf(data: object): CallToolResult {
  return {
    content: [{ type: "text", text: JSON.stringify(data) }],
    structuredContent: { ...data },
  };
}

function failureOf(cause: unknown): CallToolResult {
  const { code, message, hint, problems } = asWavegateError(cause);
  const error = {
    code,
    message,
    hint: HINTS[code] ?? hint,
    ...(problems.length > 0 && { problems }),
  };

  return { ...resultOf({ error }), isError: true };
}

/**
 * Asks the user to confirm, if the client supports forms. Otherwise the client's own prompt for a
 * destructive tool is the only check.
 */
async function askUser(server: Server, message: string, signal: AbortSignal): Promise<void> {
  if (!server.getClientCapabilities()?.elicitation?.form) return;

  const { action } = await server.elicitInput(
    { message, requestedSchema: { type: "object", properties: {} } },
    { signal, timeout: USER_WAIT_MS },
  );
  if (action === "accept") return;

  throw new WavegateError("declined", "The user did not agree, so nothing was done.", {
    hint: "Ask them what they want instead.",
  });
}

/**
 * Uses the SDK's low-level `Server`, because the high-level one writes its own error messages for
 * bad arguments.
 */
export function createServer(cwd: string): Server {
  const server = new Server(
    { name: "wavegate", version: pluginVersion() },
    { capabilities: { tools: {} }, instructions: INSTRUCTIONS },
  );
  server.setRequestHandler(ListToolsRequestSchema, () => ({
    tools: TOOLS.map(({ name, description, annotations, input }) => ({
      name,
      description,
      annotations,
      inputSchema: z.toJSONSchema(input, { io: "input" }),
    })),
  }));

  server.setRequestHandler(
    CallToolRequestSchema,
    async ({ params }, { signal, sendNotification }) => {
      const progressToken = params._meta?.progressToken;
      let sent = 0;

      const progress = (message: string): void => {
        if (progressToken === undefined) return;
        // Sending fails if the client has disconnected, which must not fail the call.
        sendNotification({
          method: "notifications/progress",
          params: { progressToken, progress: ++sent, message },
        }).catch(() => {});
      };

      const confirm = (question: string): Promise<void> => askUser(server, question, signal);
      try {
        return resultOf(
          await findTool(params.name).call(params.arguments, { cwd, signal, progress, confirm }),
        );
      } catch (cause) {
        return failureOf(cause);
      }
    },
  );

  return server;
}
