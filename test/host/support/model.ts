import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { json } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { type MessagesRequest, readRequest } from "./read-request.ts";
import type { Reply, Scripts, Turn } from "./script.ts";
import { sendJson, sendReply } from "./send-reply.ts";

/** Ends a script that never stops calling tools. */
const MOST_REPLIES = 200;

/** How one vendor's API is read and answered. */
interface Protocol<Body> {
  path: string;
  read(body: Body, markers: string[]): Turn;
  send(response: ServerResponse, body: Body, reply: Reply): void;
}

/**
 * A scripted model that speaks the Messages API. count_tokens is not served, so the client makes
 * its own estimate.
 */
export function startModel(scripts: Scripts = {}) {
  return startScripted<MessagesRequest>(scripts, {
    path: "/v1/messages",
    read: readRequest,
    send: sendReply,
  });
}

/** A scripted model on loopback, stopped when the calling test ends. */
export async function startScripted<Body extends { tools?: unknown[] }>(
  scripts: Scripts,
  api: Protocol<Body>,
) {
  const turns: Turn[] = [];
  const failures: unknown[] = [];

  function replyTo(turn: Turn) {
    turns.push(turn);
    if (turn.index >= MOST_REPLIES) {
      throw new Error(`The script "${turn.script}" gave ${MOST_REPLIES} replies.`);
    }
    const script = scripts[turn.script] ?? [];
    const step = Array.isArray(script) ? (script[turn.index] ?? "Done.") : script;
    return typeof step === "function" ? step(turn) : step;
  }

  async function serve(request: IncomingMessage, response: ServerResponse) {
    const path = request.url?.split("?")[0];
    if (path !== api.path) return sendJson(response, 404, {});

    const body = (await json(request)) as Body;
    // A request without tools is the host's own: a title, a summary, a check of a command.
    api.send(
      response,
      body,
      body.tools?.length ? await replyTo(api.read(body, Object.keys(scripts))) : "Done.",
    );
  }

  const server = createServer((request, response) =>
    serve(request, response).catch((cause) => {
      failures.push(cause);
      // The client does not retry a 400.
      sendJson(response, 400, {
        type: "error",
        error: { type: "invalid_request_error", message: String(cause) },
      });
    }),
  );

  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    /** Every request that a script answered, in order of arrival. */
    turns,
    turnsOf: (script: string) => turns.filter((turn) => turn.script === script),
    /** The tool results that a script has seen, over all its conversations. */
    resultsOf: (script: string) =>
      turns.flatMap((turn) => (turn.script === script ? turn.results : [])),
    /** Throws what a step threw, so that an `expect` inside a script fails the test. */
    rethrow() {
      if (failures.length > 0) throw failures[0];
    },
  };
}
