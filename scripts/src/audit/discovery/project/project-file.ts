import { closeSync, constants, openSync, readSync } from "node:fs";
import { codeOf, messageOf } from "../../../errors/causes.ts";
import { USER_FILE_LIMIT } from "../../../store/files.ts";
import { decodeText } from "../../../text/decode.ts";
import type { Evidence } from "../types.ts";
import { isBinaryExtension, type Language, languageOf, type Role, roleOf } from "./file-kinds.ts";
import { type Region, Regions } from "./regions.ts";

// A link may lead out of the project, and a pipe would block.
const OPEN_FLAGS = constants.O_RDONLY | (constants.O_NOFOLLOW ?? 0) | (constants.O_NONBLOCK ?? 0);
const NOT_A_FILE = ["ENOENT", "ELOOP", "EMLINK", "EISDIR"];
const scratch = Buffer.allocUnsafeSlow(USER_FILE_LIMIT + 1);

function textOf(length: number): string {
  const plain = scratch.toString("utf8", 0, length);
  const hasNul = plain.includes("\0");
  if (!hasNul && !plain.includes("\r") && !plain.startsWith("\ufeff") && !plain.includes("\ufffd")) return plain;
  const { text } = decodeText(scratch.subarray(0, length));
  return hasNul && text.includes("\0") ? "" : text;
}

/** A file of the project, read at most once however many probes ask. */
export class ProjectFile {
  readonly name: string;
  /** "" at the root. */
  readonly folder: string;
  readonly extension: string;
  readonly language: Language | undefined;
  readonly role: Role;
  /** Why its text is missing, once it has been asked for. */
  unread: string | undefined;
  private content: string | undefined;
  private regions: Regions | undefined;
  private lineStarts: number[] | undefined;

  constructor(
    private readonly root: string,
    readonly path: string,
  ) {
    const slash = path.lastIndexOf("/");
    this.name = path.slice(slash + 1);
    this.folder = path.slice(0, Math.max(slash, 0));
    this.extension = this.name.slice(this.name.lastIndexOf(".") + 1).toLowerCase();
    this.language = this.name.includes(".") ? languageOf(this.extension) : undefined;
    this.role = roleOf(path);
  }

  /** With LF line ends. Empty for a binary file, a link, and one that is `unread`. */
  get text(): string {
    this.content ??= isBinaryExtension(this.extension) ? "" : this.read();
    return this.content;
  }

  regionAt(index: number): Region {
    if (!this.language) return "code";
    this.regions ??= new Regions(this.text, this.language);
    return this.regions.at(index);
  }

  /** The matches of a global pattern, or only those that start in one kind of region. */
  find(pattern: RegExp, region?: Region): RegExpExecArray[] {
    const { text } = this;
    const matches: RegExpExecArray[] = [];
    pattern.lastIndex = 0;
    for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
      if (!region || this.regionAt(match.index) === region) matches.push(match);
    }
    return matches;
  }

  /** The line that holds a character. */
  quote(index: number): Required<Evidence> {
    this.lineStarts ??= [0, ...this.find(/\n/g).map((end) => end.index + 1)];
    const line = this.lineStarts.findLastIndex((start) => start <= index) + 1;
    return { file: this.path, line, text: this.text.slice(this.lineStarts[line - 1], this.lineStarts[line]).trim() };
  }

  /** Whether it has more lines than this, found without counting a short file. */
  isLongerThan(lines: number): boolean {
    let at = -1;
    for (let seen = 0; seen < lines; seen++) {
      at = this.text.indexOf("\n", at + 1);
      if (at < 0) return false;
    }
    return at < this.text.length - 1;
  }

  private read(): string {
    let descriptor: number | undefined;
    try {
      descriptor = openSync(`${this.root}/${this.path}`, OPEN_FLAGS);
      const length = readSync(descriptor, scratch, 0, scratch.length, 0);
      if (length <= USER_FILE_LIMIT) return textOf(length);
      if (!scratch.subarray(0, 8000).includes(0)) this.unread = "over 2 MB";
    } catch (cause) {
      if (!NOT_A_FILE.includes(codeOf(cause) ?? "")) this.unread = codeOf(cause) ?? messageOf(cause);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
    return "";
  }
}
