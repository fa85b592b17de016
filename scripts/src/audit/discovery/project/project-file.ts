import type { Evidence } from "../types.ts";
import { isBinaryExtension, type Language, languageOf, type Role, roleOf } from "./file-kinds.ts";
import { type FileText, readTexts } from "./read-texts.ts";
import { countUpTo, type Region, Regions } from "./regions.ts";

/** A file of the project, read at most once however many probes ask. */
export class ProjectFile {
  readonly name: string;
  /** "" at the root. */
  readonly folder: string;
  readonly extension: string;
  readonly language: Language | undefined;
  readonly role: Role;
  private content: FileText | undefined;
  private regions: Regions | undefined;
  private lineStarts: number[] | undefined;

  constructor(
    readonly root: string,
    readonly path: string,
  ) {
    const slash = path.lastIndexOf("/");
    this.name = path.slice(slash + 1);
    this.folder = path.slice(0, Math.max(slash, 0));
    this.extension = this.name.slice(this.name.lastIndexOf(".") + 1).toLowerCase();
    this.language = this.name.includes(".") ? languageOf(this.extension) : undefined;
    this.role = roleOf(path);
  }

  /** Reads many files in one go, which is quicker than each when it is asked for. */
  static read(files: readonly ProjectFile[]): void {
    const due = files.filter((file) => !file.content && !isBinaryExtension(file.extension));
    const texts = readTexts(due.map(({ root, path }) => `${root}/${path}`));
    for (const [at, file] of due.entries()) file.content = texts[at];
  }

  get text(): string {
    if (!this.content) ProjectFile.read([this]);
    return this.content?.text ?? "";
  }

  /** Why its text is missing, once that has been asked for. */
  get unread(): string | undefined {
    return this.content?.unread;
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
    const line = countUpTo(this.lineStarts, (start) => start <= index);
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
}
