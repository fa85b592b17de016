import type { Diagnostic } from "../types.ts";

const MOST_DIAGNOSTICS = 1000;
const LONGEST_MESSAGE = 500;
const FOREIGN_CODE =
  /^node:|^internal\/|^<|(?:^|[\\/])(?:node_modules|site-packages|dist-packages)[\\/]/;
const STACK_FRAME =
  /^\s*(?:at (?:async )?)?(?:[^()]*? \()?((?:file:|[A-Z]:)?[^:]+):(\d+):\d+\)?(?: \{)?$/;

export interface DraftDiagnostic {
  file?: string | undefined;
  line?: string | number | undefined;
  test?: string | undefined;
  message?: string | undefined;
}

/** A slice keeps the whole chunk that it was cut from alive; a copy does not. */
const copy = (text: string): string => Buffer.from(text).toString();

/** Cuts between words, since half a secret would no longer be recognised and masked. */
function shorten(text: string): string {
  if (text.length <= LONGEST_MESSAGE) return text;
  return `${text.slice(0, LONGEST_MESSAGE).replace(/\S{1,200}$/, "")}…`;
}

/** Collects diagnostics in bounded memory. The one opened last takes further text and its place. */
export class Failures {
  readonly kept: Diagnostic[] = [];
  /** How many were opened, kept or not. */
  seen = 0;
  current: Diagnostic | undefined;

  get overflowed(): boolean {
    return this.seen > MOST_DIAGNOSTICS;
  }

  open({ file, line, test, message = "" }: DraftDiagnostic): void {
    this.seen += 1;
    this.current = undefined;
    if (this.overflowed) return;

    this.current = {
      file: file ? copy(file) : null,
      line: Number(line) > 0 ? Number(line) : null,
      test: test ? copy(shorten(test)) : null,
      message: copy(shorten(message.trim())),
    };
    this.kept.push(this.current);
  }

  add(draft: DraftDiagnostic): void {
    this.open(draft);
    this.close();
  }

  close(): void {
    this.current = undefined;
  }

  /** Takes back the open one, which only repeats others. */
  drop(): void {
    if (!this.current) return;
    this.kept.pop();
    this.seen -= 1;
    this.close();
  }

  say(text: string): void {
    const { current } = this;
    if (!current || current.message.endsWith("…") || !text.trim()) return;
    current.message = copy(shorten(`${current.message}\n${text.trim()}`.trim()));
  }

  /** Takes the first place that is offered in the project's own code. */
  place(file: string | undefined, line: string | number | undefined): void {
    if (!this.current || this.current.line !== null || !file || FOREIGN_CODE.test(file)) return;
    this.current.file = copy(file);
    this.current.line = Number(line) > 0 ? Number(line) : null;
  }

  /** Takes the place from a JavaScript stack frame, and tells whether the text was one. */
  frame(text: string): boolean {
    const [, file, line] = STACK_FRAME.exec(text) ?? [];
    this.place(file, line);
    return file !== undefined || /^\s+at /.test(text);
  }
}
