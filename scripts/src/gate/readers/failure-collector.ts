import type { Diagnostic } from "../types.ts";

const MOST_DIAGNOSTICS = 1000;
const LONGEST_MESSAGE = 500;
const THIRD_PARTY_CODE =
  /^node:|^internal\/|^<|(?:^|[\\/])(?:node_modules|site-packages|dist-packages)[\\/]/;
/** "at add (src/math.js:5:12)" or "at file:///app/math.js:5:12". TAP leaves out the "at". */
const STACK_FRAME =
  /^\s*(?:at (?:async )?)?(?:[^()]*? \()?((?:file:|[A-Z]:)?[^:]+):(\d+):\d+\)?(?: \{)?$/;

export interface DraftDiagnostic {
  file?: string | undefined;
  line?: string | number | undefined;
  test?: string | undefined;
  message?: string | undefined;
}

/** In V8 a substring keeps the whole chunk that it was cut from in memory; a copy does not. */
const copy = (text: string): string => Buffer.from(text).toString();

/** Cuts between words, since half a secret would no longer be recognised and masked. */
function shorten(text: string): string {
  if (text.length <= LONGEST_MESSAGE) return text;
  return `${text.slice(0, LONGEST_MESSAGE).replace(/\S{1,200}$/, "")}…`;
}

/**
 * Collects one tool's diagnostics in bounded memory. A reader opens one at its first line, adds the
 * message and location from the lines that follow, and closes it.
 */
export class FailureCollector {
  readonly kept: Diagnostic[] = [];
  /** How many were opened, kept or not. */
  seen = 0;
  /** The open diagnostic. */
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

  /** Records a diagnostic that is complete in one line. */
  add(draft: DraftDiagnostic): void {
    this.open(draft);
    this.close();
  }

  close(): void {
    this.current = undefined;
  }

  /** Removes the open diagnostic, for a failure that only repeats others. */
  discard(): void {
    if (!this.current) return;
    this.kept.pop();
    this.seen -= 1;
    this.close();
  }

  appendMessage(text: string): void {
    const { current } = this;
    if (!current || current.message.endsWith("…") || !text.trim()) return;
    current.message = copy(shorten(`${current.message}\n${text.trim()}`.trim()));
  }

  /** Sets the open diagnostic's location. The first one in the project's own code wins. */
  offerLocation(file: string | undefined, line: string | number | undefined): void {
    if (!this.current || this.current.line !== null || !file || THIRD_PARTY_CODE.test(file)) return;
    this.current.file = copy(file);
    this.current.line = Number(line) > 0 ? Number(line) : null;
  }

  /** Offers the location in a JavaScript stack frame. Returns whether the text was a frame. */
  readStackFrame(text: string): boolean {
    const [, file, line] = STACK_FRAME.exec(text) ?? [];
    this.offerLocation(file, line);
    return file !== undefined || /^\s+at /.test(text);
  }
}
