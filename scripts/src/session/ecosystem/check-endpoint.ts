import type { IncomingMessage } from "node:http";
import type { Endpoint } from "../../config/session-config.ts";
import { codeOf } from "../../errors/causes.ts";
import { openRequest } from "../../network/open-request.ts";
import { parseObject } from "../../store/json-values.ts";

export interface EndpointHealth {
  name: string;
  /** Without its user, password and query. */
  url: string;
  /** `unknown` is an answer that says nothing of health, such as a demand to log in. */
  status: "ok" | "degraded" | "down" | "unknown";
  /** Worded by Wavegate, so that nothing a service sends reaches the model. */
  detail: string;
  ms: number;
}

type Verdict = Pick<EndpointHealth, "status" | "detail">;

const MAX_BODY_BYTES = 64 * 1024;
/** Query parameters with such names are not sent. */
const CREDENTIAL = /token|key|secret|pass|auth|sig|code|credential|session|jwt/i;

async function startOfBody(reply: IncomingMessage): Promise<string> {
  let read = Buffer.alloc(0);
  for await (const chunk of reply) {
    read = Buffer.concat([read, chunk]);
    if (read.length > MAX_BODY_BYTES) break;
  }
  return read.toString();
}

function judge(code: number, body: string): Verdict {
  const detail = `HTTP ${code}`;
  if (code === 401 || code === 403) {
    return { status: "unknown", detail: `${detail}: it wants credentials, and none are sent` };
  }
  if (code >= 300 && code < 400) {
    return { status: "unknown", detail: `${detail}: redirects are not followed` };
  }

  const report = parseObject(body);
  const said = String(
    report ? (report.status ?? report.state ?? report.healthy ?? report.ok) : body,
  ).trim();
  if (/^(?:degraded|warn(?:ing)?|partial|yellow)$/i.test(said)) {
    return { status: "degraded", detail: `${detail}, reports itself degraded` };
  }
  if (/^(?:down|fail(?:ed|ing)?|error|unhealthy|out_of_service|red|false)$/i.test(said)) {
    return { status: "down", detail: `${detail}, reports itself down` };
  }

  if (code < 300) return { status: "ok", detail };
  return { status: code === 429 ? "degraded" : "down", detail };
}

async function requestHealth(address: string, timeoutMs: number): Promise<Verdict> {
  const signal = AbortSignal.timeout(timeoutMs);
  try {
    const url = new URL(address);
    url.username = "";
    url.password = "";
    for (const name of [...url.searchParams.keys()]) {
      if (CREDENTIAL.test(name)) url.searchParams.delete(name);
    }

    const headers = { accept: "application/json, */*" };
    const reply = await openRequest({ method: "GET", url, headers }, signal);
    return judge(reply.statusCode ?? 0, await startOfBody(reply));
  } catch (cause) {
    const reason = codeOf(cause) ?? "no connection";
    return { status: "down", detail: signal.aborted ? `no answer within ${timeoutMs} ms` : reason };
  }
}

export async function checkEndpoint(
  { name, url }: Endpoint,
  timeoutMs: number,
): Promise<EndpointHealth> {
  const started = performance.now();
  const verdict = await requestHealth(url, timeoutMs);
  return {
    name,
    url: url.replace(/(?<=:\/\/)[^/]*@|[?#].*/g, ""),
    ...verdict,
    ms: Math.round(performance.now() - started),
  };
}
