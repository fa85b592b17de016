import type { ToolAnnotations } from "@modelcontextprotocol/sdk/types.js";
import { z } from "zod";
import { problemsError } from "../errors/wavegate-error.ts";

/** What one call may use of the server and of its client. */
export interface CallContext {
  cwd: string;
  signal: AbortSignal;
  progress(message: string): void;
  /** Puts a question to the user where the client can, and throws unless they agree. */
  confirm(question: string): Promise<void>;
}

interface Description {
  name: string;
  description: string;
  annotations: ToolAnnotations;
}

export interface McpTool extends Description {
  input: z.ZodType;
  call(input: unknown, context: CallContext): Promise<object>;
}

export const READS: ToolAnnotations = { readOnlyHint: true, openWorldHint: false };
/** For a tool that changes state, but destroys nothing. */
export const RECORDS: ToolAnnotations = {
  readOnlyHint: false,
  destructiveHint: false,
  openWorldHint: false,
};
/** Clients ask the user before they call a tool that is marked destructive. */
export const NEEDS_USER: ToolAnnotations = {
  readOnlyHint: false,
  destructiveHint: true,
  openWorldHint: true,
};

export const sessionId = z
  .string()
  .optional()
  .describe("The session's id, where several are open.");

/**
 * A tool whose bad arguments are refused like any other bad input: with a code, every cause and a
 * hint.
 */
export function defineTool<Shape extends z.ZodRawShape>(
  description: Description,
  shape: Shape,
  run: (
    input: z.output<z.ZodObject<Shape, z.core.$strict>>,
    context: CallContext,
  ) => object | Promise<object>,
): McpTool {
  const input = z.strictObject(shape);
  return {
    ...description,
    input,
    async call(given, context) {
      const parsed = input.safeParse(given ?? {});
      if (parsed.success) return run(parsed.data, context);

      const problems = parsed.error.issues.map(({ path, message }) => ({
        path: path.join("."),
        message,
      }));
      const hint = `Call it again. It takes: ${Object.keys(shape).join(", ")}.`;
      throw problemsError("usage", `The call of ${description.name}`, problems, hint);
    },
  };
}
