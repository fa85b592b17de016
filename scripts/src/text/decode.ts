export type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";

export interface DecodedText {
  /** Without its byte-order mark, with LF line ends. */
  text: string;
  encoding: Encoding;
  bom: boolean;
  lineEnd: "\n" | "\r\n" | "\r";
}

// Bytes 0x80 to 0x9f. Some Node 20 releases decode windows-1252 as Latin-1, so TextDecoder cannot
// be used.
const WINDOWS_1252_HIGH = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

function detectUtf16(bytes: Buffer): Encoding | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";

  // Without a mark, mostly-ASCII UTF-16 shows as a NUL in every other byte.
  const sample = bytes.subarray(0, 512);
  if (!sample.includes(0)) return undefined;

  const nulsAt = (parity: number): number =>
    sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  if (nulsAt(1) > sample.length / 4) return "utf-16le";
  return nulsAt(0) > sample.length / 4 ? "utf-16be" : undefined;
}

/** UTF-16 if it looks so, else UTF-8 if it is valid, else Windows-1252. */
function decodeAs(bytes: Buffer): { raw: string; encoding: Encoding } {
  const utf16 = detectUtf16(bytes);
  if (utf16) {
    const units = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
    return {
      raw: (utf16 === "utf-16be" ? units.swap16() : units).toString("utf16le"),
      encoding: utf16,
    };
  }

  const utf8 = bytes.toString("utf8");
  // Invalid bytes decode to U+FFFD, but the file may also hold that character on purpose.
  if (!utf8.includes("\ufffd") || Buffer.from(utf8).equals(bytes)) {
    return { raw: utf8, encoding: "utf-8" };
  }

  const raw = bytes
    .toString("latin1")
    .replace(/[\x80-\x9f]/g, (c) => WINDOWS_1252_HIGH.charAt(c.charCodeAt(0) - 0x80));
  return { raw, encoding: "windows-1252" };
}

/** Decodes a file as editors on any system save it. */
export function decodeText(bytes: Buffer): DecodedText {
  const { raw, encoding } = decodeAs(bytes);
  const lineEnd = (/\r\n|\r|\n/.exec(raw)?.[0] ?? "\n") as DecodedText["lineEnd"];
  // CR CR LF, which a second conversion to CRLF leaves, is one line end. Bare CRs are one each.
  const toLineFeeds = (ends: string): string => "\n".repeat(ends.endsWith("\n") ? 1 : ends.length);
  const unmarked = raw.replace(/^\ufeff+/, "");

  return {
    text: unmarked.includes("\r") ? unmarked.replace(/\r+\n?/g, toLineFeeds) : unmarked,
    encoding,
    bom: raw[0] === "\ufeff",
    lineEnd,
  };
}

/** The inverse of `decodeText`, so that an edited file keeps its form. */
export function encodeText({ text, encoding, bom, lineEnd }: DecodedText): Buffer {
  const raw = (bom ? "\ufeff" : "") + text.replaceAll("\n", lineEnd);
  if (encoding === "utf-8") return Buffer.from(raw);
  if (encoding === "utf-16le") return Buffer.from(raw, "utf16le");
  if (encoding === "utf-16be") return Buffer.from(raw, "utf16le").swap16();

  return Buffer.from(
    [...raw].map((char) => {
      const high = WINDOWS_1252_HIGH.indexOf(char);
      if (high >= 0) return 0x80 + high;
      return char.charCodeAt(0) <= 0xff ? char.charCodeAt(0) : "?".charCodeAt(0);
    }),
  );
}

/**
 * A single invalid byte makes a UTF-8 file decode as Windows-1252. This recovers the UTF-8
 * characters. The result is for reading only, and must not be written back.
 */
export function readableText(decoded: DecodedText): string {
  if (decoded.encoding !== "windows-1252") return decoded.text;
  return decoded.text.replace(/\P{ASCII}{2,}/gu, (run) => {
    const asUtf8 = encodeText({ ...decoded, text: run, bom: false }).toString();
    return asUtf8.includes("\ufffd") ? run : asUtf8;
  });
}
