/** One of several problems in an input, with the place to fix it. */
export interface Problem {
  message: string;
  file?: string;
  line?: number;
  /** The place inside a document, such as `tasks[2].role`. */
  path?: string;
}

interface ErrorDetails {
  /** What to do or run next. */
  hint: string;
  problems?: Problem[];
  /** 1 for bad usage or input, 2 for a failed check or a refusal. */
  exitCode?: 1 | 2;
}

/** A failure that the user can fix. It is shown as its message and hint, never as a stack trace. */
export class WavegateError extends Error {
  readonly code: string;
  readonly hint: string;
  readonly problems: Problem[];
  readonly exitCode: 1 | 2;

  constructor(code: string, message: string, { hint, problems = [], exitCode = 1 }: ErrorDetails) {
    super(message);
    this.code = code;
    this.hint = hint;
    this.problems = problems;
    this.exitCode = exitCode;
  }
}

export function describeProblem({ file, line, path, message }: Problem): string {
  const place = [file, line].filter((part) => part !== undefined).join(":");
  return [place, path, message].filter(Boolean).join(": ");
}

/** An error whose message lists every problem, so that one round of edits fixes them all. */
export function problemsError(
  code: string,
  subject: string,
  problems: Problem[],
  hint: string,
): WavegateError {
  const count = problems.length === 1 ? "1 problem" : `${problems.length} problems`;
  const list = problems.map((problem) => `\n- ${describeProblem(problem)}`).join("");
  return new WavegateError(code, `${subject} has ${count}:${list}`, { hint, problems });
}
