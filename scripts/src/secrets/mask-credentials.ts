import { findCredentials } from "./find-credentials.ts";
import { isLikelyToken } from "./secret-hints.ts";
import { maskSpans, spansMatching } from "./spans.ts";

const MASK = "***";
/** A remote's user or query may be a token under any name. An SSH login name is not one. */
const REMOTE_USERINFO = /:\/\/(?!(?<=ssh:\/\/)[\w.-]+@)(?<secret>[^\s/]+)(?=@)/g;
const REMOTE_QUERY = /:\/\/(?:(?!:\/\/)[^\s?'"])*\?(?<secret>[^\s'"]+)/g;
const LONG_WORD = /\w[\w.+/-]{19,}/g;

/**
 * Masks the credentials in an error from git or another tool, and the user and query of its URLs.
 * It is synchronous, so secretlint's hints stand in for secretlint.
 */
export function maskCredentials(text: string): string {
  const spans = [
    ...findCredentials(text),
    ...spansMatching(text, REMOTE_USERINFO),
    ...spansMatching(text, REMOTE_QUERY),
    ...spansMatching(text, LONG_WORD, isLikelyToken),
  ];
  return maskSpans(text, spans, MASK);
}
