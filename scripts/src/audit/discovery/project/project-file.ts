import type { Evidence } from "../types.ts";
import { isBinaryExtension, type Language, languageOf, type Role, roleOf } from "./file-kinds.ts";
import { type FileText, NO_TEXT, readTexts } from "./read-texts.ts";
import { countUpTo, type Region, Regions } from "./regions.ts";
import { type Clue, mayHold } from "./sieve.ts";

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
    readonly tracked: boolean,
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
    due.forEach((file, at) => {
      file.content = texts[at];
    });
  }

  private get loaded(): FileText {
    if (!this.content) ProjectFile.read([this]);
    return this.content ?? NO_TEXT;
  }

  get text(): string {
    return this.loaded.text;
  }

  /** False only where the text has none of the clue's words. */
  mayHold(clue: Clue): boolean {
    return mayHold(this.loaded.sifting, clue);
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

  isLongerThan(lines: number): boolean {
    const { text, sifting } = this.loaded;
    return sifting.lineEnds > lines || (sifting.lineEnds === lines && text !== "" && !text.endsWith("\n"));
  }
}
