// Reads lcov, Cobertura, JaCoCo and Go's profiles. The content tells which it is, not the name.
import { XMLParser, XMLValidator } from "fast-xml-parser";

/** Whether each line that the tool counts has run. */
export type LineHits = Map<number, boolean>;

export interface CoverageReport {
  /** By path, as the tool wrote it. */
  files: Map<string, LineHits>;
  /** The folders that it says its paths start from. */
  sources: string[];
}

/** A line may be listed several times, by class, block or run. Once run is enough. */
export function markLine(lines: LineHits, line: number, ran: boolean): void {
  if (line > 0) lines.set(line, ran || lines.get(line) === true);
}

export function linesOfFile(files: CoverageReport["files"], path: string): LineHits {
  const lines = files.get(path) ?? new Map();
  files.set(path, lines);
  return lines;
}

function readLcov(text: string, { files }: CoverageReport): void {
  let lines: LineHits | undefined;
  for (const [, path, line, hits] of text.matchAll(/^\s*(?:SF:(.+)|DA:(\d+),([^,\s]+))/gm)) {
    if (path) lines = linesOfFile(files, path.trim());
    else if (lines) markLine(lines, Number(line), Number(hits) > 0);
  }
}

/** "example.com/shop/cart.go:4.12,7.3 1 0": a block's start and end, its statements, its hits. */
function readGoProfile(text: string, { files }: CoverageReport): void {
  const blocks = text.matchAll(/^(.+):(\d+)\.\d+,(\d+)\.\d+ (\d+) (\d+)\s*$/gm);
  for (const [, path = "", first, last, statements, hits] of blocks) {
    const lines = linesOfFile(files, path);
    if (statements === "0") continue;
    for (let line = Number(first); line <= Number(last); line++)
      markLine(lines, line, hits !== "0");
  }
}

type XmlElement = { "#text"?: string; $?: Record<string, string> };

function children(element: XmlElement, ...path: string[]): XmlElement[] {
  return path.reduce<XmlElement[]>(
    (found, name) => found.flatMap((one) => (one as Record<string, XmlElement[]>)[name] ?? []),
    [element],
  );
}

function readCobertura(root: XmlElement, { files, sources }: CoverageReport): void {
  sources.push(...children(root, "sources", "source").flatMap((source) => source["#text"] ?? []));
  for (const type of children(root, "packages", "package", "classes", "class")) {
    const lines = linesOfFile(files, type.$?.filename ?? "");
    for (const { $ } of children(type, "lines", "line")) {
      markLine(lines, Number($?.number), Number($?.hits) > 0);
    }
  }
}

function readJacoco(group: XmlElement, report: CoverageReport): void {
  for (const inner of children(group, "group")) readJacoco(inner, report);
  for (const folder of children(group, "package")) {
    for (const file of children(folder, "sourcefile")) {
      const path = [folder.$?.name, file.$?.name].filter(Boolean).join("/");
      const lines = linesOfFile(report.files, path);
      // `ci` is the number of covered instructions.
      for (const { $ } of children(file, "line")) markLine(lines, Number($?.nr), Number($?.ci) > 0);
    }
  }
}

function readXml(text: string, report: CoverageReport): void {
  // The parser would accept a report that was cut off.
  if (XMLValidator.validate(text) !== true) return;

  const document: XmlElement = new XMLParser({
    ignoreAttributes: false,
    attributeNamePrefix: "",
    attributesGroupName: "$",
    alwaysCreateTextNode: true,
    parseTagValue: false,
    isArray: (_name, _path, _isLeaf, isAttribute) => !isAttribute,
    stopNodes: ["*.methods", "*.method"],
  }).parse(text);
  for (const root of children(document, "coverage")) readCobertura(root, report);
  for (const root of children(document, "report")) readJacoco(root, report);
}

/** Undefined if the text is none of the four, or lists no file. */
export function readCoverage(content: string): CoverageReport | undefined {
  const text = content.trimStart();
  const report: CoverageReport = { files: new Map(), sources: [] };
  if (text.startsWith("<")) readXml(text, report);
  else if (text.startsWith("mode:")) readGoProfile(text, report);
  else readLcov(text, report);
  return report.files.size > 0 ? report : undefined;
}
