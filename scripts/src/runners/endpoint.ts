// `openai:<model>`: any endpoint with OpenAI's Chat Completions API. It has no tools, so it can
// judge what its prompt holds and do nothing else.
import { text as readAll } from "node:stream/consumers";
import { WavegateError } from "../errors/wavegate-error.ts";
import { openRequest } from "../network/open-request.ts";
import { parseObject } from "../store/json-values.ts";
import { clip, oneLine } from "../text/phrases.ts";
import { objectIn, textIn } from "./runner.ts";

const OPENAI = "https://api.openai.com/v1";

/** The model of `openai:<model>`; undefined for any other runner. */
export function endpointModel(typed: string): string | undefined {
  const [named, model] = /^\s*openai(?::\s*(.*?))?\s*$/i.exec(typed) ?? [];
  if (!named || model) return model;
  throw new WavegateError("usage", "openai needs the name of a model.", {
    hint: "For example: openai:gpt-5, or openai:qwen3-coder with OPENAI_BASE_URL set.",
  });
}

/** The model's reply. The address comes from the user's environment, and never from the project. */
export async function askEndpoint(
  model: string,
  prompt: string,
  signal: AbortSignal,
): Promise<string> {
  const { OPENAI_BASE_URL: base, OPENAI_API_KEY: key } = process.env;
  if (!base && !key) {
    throw new Error("Set OPENAI_API_KEY, or OPENAI_BASE_URL for an endpoint such as Ollama's.");
  }

  const url = new URL(`${(base || OPENAI).replace(/\/+$/, "")}/chat/completions`);
  const headers = {
    "content-type": "application/json",
    ...(key && { authorization: `Bearer ${key}` }),
  };
  const body = JSON.stringify({ model, messages: [{ role: "user", content: prompt }] });
  const reply = await openRequest({ method: "POST", url, headers, body }, signal);
  const text = await readAll(reply);
  if (reply.statusCode !== 200) {
    const shown = key ? text.replaceAll(key, "[key]") : text;
    throw new Error(`${url.host} answered ${reply.statusCode}: ${clip(oneLine(shown), 300)}`);
  }

  const [choice] = [parseObject(text)?.choices].flat();
  if (objectIn(choice).finish_reason === "length") throw new Error("Its reply was cut off.");
  return textIn(objectIn(objectIn(choice).message).content);
}
