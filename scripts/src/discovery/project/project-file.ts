import {
  type FileRole,
  isBinaryExtension,
  type Language,
  languageOf,
  roleOf,
  roleOfFolder,
} from "./file-kinds.ts";
import { type FileText, NO_TEXT, readProjectText } from "./read-text.ts";
import { countUpTo, type Region, Regions } from "./regions.ts";

const SAYS_GENERATED = /@generated|\bDO NOT EDIT\b|(?:[Aa]uto-?|[Aa]utomatically )generated/;

/** A file of the project, read at most once however many probes ask. */
export class ProjectFile {
  readonly name: string;
  /** "" at the root. */
  readonly folder: string;
  readonly extension: string;
  readonly language: Language | undefined;
  readonly role: FileRole;
  private readonly folderRole: FileRole;
  private content: FileText | undefined;
  private regions: Regions | undefined;
  private lineStarts: number[] | undefined;

  constructor(
    readonly root: string,
    readonly path: string,
    readonly tracked: boolean,
    /** The file before it in the listing, which is mostly in the same folder. */
    previous?: ProjectFile,
  ) {
    const slash = path.lastIndexOf("/");
    this.name = path.slice(slash + 1);
    const folder = path.slice(0, Math.max(slash, 0));
    const sibling = previous?.folder === folder ? previous : undefined;
    this.folder = sibling?.folder ?? folder;
    this.folderRole = sibling?.folderRole ?? roleOfFolder(folder);
    this.extension = this.name.slice(this.name.lastIndexOf(".") + 1).toLowerCase();
    this.language = this.name.includes(".") ? languageOf(this.extension) : undefined;
    this.role = roleOf(path, this.folderRole);
  }

  /** Written by a tool: it says so at the top, names a source map, or is minified. */
  get generated(): boolean {
    const { text } = this;
    if (SAYS_GENERATED.test(text.slice(0, 400))) return true;
    if (text.includes("\n//# sourceMappingURL=", text.length - 200)) return true;

    return (
      text.length > 2000 &&
      text.lastIndexOf("\n", 2000) < 200 &&
      !text.slice(2000, 4000).includes("\n")
    );
  }

  get text(): string {
    this.content ??= isBinaryExtension(this.extension)
      ? NO_TEXT
      : readProjectText(`${this.root}/${this.path}`);
    return this.content.text;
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
  find(pattern: RegExp, region?: Region, from = 0): RegExpExecArray[] {
    const { text } = this;
    const matches: RegExpExecArray[] = [];
    pattern.lastIndex = from;
    for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
      if (!region || this.regionAt(match.index) === region) matches.push(match);
    }
    return matches;
  }

  /** The line that holds a character. */
  quote(index: number): Required<Evidence> {
    this.lineStarts ??= [0, ...this.find(/\n/g).map((end) => end.index + 1)];
    const line = countUpTo(this.lineStarts, (start) => start <= index);
    return {
      file: this.path,
      line,
      text: this.text.slice(this.lineStarts[line - 1], this.lineStarts[line]).trim(),
    };
  }

  isLongerThan(lines: number): boolean {
    const { text } = this;
    let lineStart = 0;
    for (let line = 0; line < lines; line++) {
      lineStart = text.indexOf("\n", lineStart) + 1;
      if (lineStart === 0) return false;
    }
    return lines < 0 || lineStart < text.length;
  }
}

/** Something that a reader can check: a line of a file, or a measured fact. */
export interface Evidence {
  file?: string;
  line?: number;
  text: string;
}
