import { type FileRole, fileRoleOf } from "../../source/file-roles.ts";
import { type ProgrammingLanguage, programLanguageOf } from "../../source/languages.ts";
import { lineFinder } from "../../source/line-numbers.ts";
import { type Region, regionFinder } from "../../source/split-source.ts";
import { type FileText, NO_TEXT, readProjectText } from "./read-text.ts";

const BINARY_EXTENSION =
  /^(?:png|jpe?g|gif|webp|avif|ico|woff2?|ttf|otf|eot|pdf|zip|gz|tgz|xz|jar|wasm|mp[34]|mov|so|dll|exe)$/;
const SAYS_GENERATED = /@generated|\bDO NOT EDIT\b|(?:[Aa]uto-?|[Aa]utomatically )generated/;

/** Something that a reader can check: a line of a file, or a measured fact. */
export interface Evidence {
  file?: string;
  line?: number;
  text: string;
}

/** A short header at most, and then one line that runs past character 2,000 and never ends. */
function looksMinified(text: string): boolean {
  return (
    text.length > 2000 &&
    text.lastIndexOf("\n", 2000) < 200 &&
    !text.slice(2000, 4000).includes("\n")
  );
}

/** A file of the project, read at most once however many probes ask. */
export class ProjectFile {
  readonly name: string;
  /** "" at the root. */
  readonly folder: string;
  readonly extension: string;
  /** Undefined unless the file is a program's source. */
  readonly language: ProgrammingLanguage | undefined;
  readonly role: FileRole;
  private content: FileText | undefined;
  private lines: string[] | undefined;
  private findLine: ((offset: number) => number) | undefined;
  private findRegion: ((offset: number) => Region) | undefined;

  constructor(
    readonly root: string,
    readonly path: string,
    readonly tracked: boolean,
  ) {
    const slash = path.lastIndexOf("/");
    this.name = path.slice(slash + 1);
    this.folder = path.slice(0, Math.max(slash, 0));
    this.extension = this.name.slice(this.name.lastIndexOf(".") + 1).toLowerCase();
    this.language = programLanguageOf(path);
    this.role = fileRoleOf(path);
  }

  get text(): string {
    this.content ??= BINARY_EXTENSION.test(this.extension)
      ? NO_TEXT
      : readProjectText(`${this.root}/${this.path}`);
    return this.content.text;
  }

  /** Why the file could not be read. Undefined until a probe has asked for its text. */
  get unread(): string | undefined {
    return this.content?.unread;
  }

  /** Written by a tool: it says so at the top, names a source map at the end, or is minified. */
  get generated(): boolean {
    const { text } = this;
    return (
      SAYS_GENERATED.test(text.slice(0, 400)) ||
      text.includes("\n//# sourceMappingURL=", text.length - 200) ||
      looksMinified(text)
    );
  }

  regionAt(index: number): Region {
    this.findRegion ??= regionFinder(this.text, this.language);
    return this.findRegion(index);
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

  /** The line that holds a character, as evidence. */
  quote(index: number): Required<Evidence> {
    this.findLine ??= lineFinder(this.text);
    this.lines ??= this.text.split("\n");

    const line = this.findLine(index);
    return { file: this.path, line, text: this.lines[line - 1]?.trim() ?? "" };
  }

  /** Counts lines only as far as it must. */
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
