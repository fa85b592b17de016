import type { Command } from "commander";
import { respond, wantsJson } from "../output.ts";

export function register(program: Command): void {
  program
    .command("demo")
    .description("run a whole session with scripted agents in a temp folder; needs no model")
    .option("--fast", "leave out the pauses that make it easy to follow")
    .action(
      respond(async ({ fast = false }: { fast?: boolean }, command: Command) => {
        const { runDemo } = await import("../../demo/run-demo.ts");
        const { renderDemoEnd, printDemoProgress } = await import("../render-demo.ts");
        const isWatched = !wantsJson(Boolean(command.optsWithGlobals().json));
        const demo = await runDemo(isWatched ? printDemoProgress(fast) : undefined);
        return { data: demo, text: () => renderDemoEnd(demo) };
      }),
    );
}
