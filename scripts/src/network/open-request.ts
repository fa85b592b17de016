import { type Agent, request as httpRequest, type IncomingMessage } from "node:http";
import { request as httpsRequest } from "node:https";
import { checkServerIdentity, type PeerCertificate, rootCertificates } from "node:tls";
import { HttpProxyAgent } from "http-proxy-agent";
import { HttpsProxyAgent } from "https-proxy-agent";
import { getProxyForUrl } from "proxy-from-env";
import { readIfPresent } from "../store/files.ts";

/** Where Node, OpenSSL, curl, git and Python are told of a company's own certificate authority. */
const CA_VARIABLES = [
  "NODE_EXTRA_CA_CERTS",
  "SSL_CERT_FILE",
  "CURL_CA_BUNDLE",
  "GIT_SSL_CAINFO",
  "REQUESTS_CA_BUNDLE",
];

export interface HttpRequest {
  method: string;
  url: URL;
  headers: Record<string, string>;
  body?: string;
}

/** Undefined leaves the choice to Node. Naming any certificates replaces all of its own. */
function trustedCertificates(): string[] | undefined {
  const files = new Set(CA_VARIABLES.flatMap((name) => process.env[name] || []));
  const extra = [...files].flatMap((file) => readIfPresent(file) ?? []);
  return extra.length > 0 ? [...rootCertificates, ...extra] : undefined;
}

function proxyAgent(url: URL, signal: AbortSignal, ca?: string[]): Agent | undefined {
  const proxy = getProxyForUrl(url.href);
  if (!proxy) return undefined;

  // Like curl, and unlike the library, take a proxy that names no scheme as plain HTTP.
  const named = Object.values(process.env).includes(proxy)
    ? proxy
    : proxy.replace(/^https:/, "http:");
  return url.protocol === "https:"
    ? new HttpsProxyAgent(named, { ca, signal })
    : new HttpProxyAgent(named, { ca, signal });
}

/**
 * Sends a request through the proxy that the environment names, and follows no redirect. It does
 * not use `fetch`, which on Node 20 knows no proxy, and keeps the process alive once aborted.
 */
export function openRequest(
  { method, url, headers, body }: HttpRequest,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  const request = url.protocol === "https:" ? httpsRequest : httpRequest;
  return new Promise((resolve, reject) => {
    const ca = trustedCertificates();
    const agent = proxyAgent(url, signal, ca);
    // In a tunnel to a bare IP address, Node would check the certificate against "localhost".
    const host = url.hostname.replace(/^\[|\]$/g, "");
    const tls = {
      ca,
      checkServerIdentity: (_: string, cert: PeerCertificate) => checkServerIdentity(host, cert),
    };
    request(url, { method, headers, signal, agent, ...tls }, resolve)
      .on("error", reject)
      .end(body);
  });
}
