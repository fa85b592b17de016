import { type Demo, type DemoObserver, SCRIPTED } from "../demo/run-demo.ts";
import type { ProgressEvent, Tone } from "../session/steps/narrate.ts";
import type { Step } from "../session/steps/step.ts";
import { count } from "../text/phrases.ts";
import { colour } from "./output.ts";

const BEAT_MS = 550;
const NAME_WIDTH = 9;
const MARKS: Record<Tone, string> = {
  plain: colour.dim("·"),
  good: colour.green("✓"),
  warn: colour.yellow("!"),
  bad: colour.red("✗"),
};

/** Breaks between words, so that a narrow terminal keeps the columns. */
function wrap(text: string, indent: number): string {
  const width = Math.max(20, Math.min(process.stdout.columns || 80, 110) - indent - 1);
  const lines = text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, "g")) ?? [];
  return lines.join(`\n${" ".repeat(indent)}`);
}

const heading = (title: string, aside: string): string =>
  `\n${colour.bold(title)}  ${colour.dim(aside)}`;
const row = (
  mark: string,
  name: string,
  text: string,
  paint: (text: string) => string = String,
): string =>
  `  ${mark} ${colour.cyan(name.padEnd(NAME_WIDTH))} ${paint(wrap(text, NAME_WIDTH + 5))}`;

const dimBrackets = (text: string): string => text.replace(/\(.*\)/s, (aside) => colour.dim(aside));

function eventRow({ type, tone, task, text }: ProgressEvent): string {
  const actor = task ?? (type === "approved" || type === "answered" ? "user" : "engine");
  return row(MARKS[tone], actor, text, tone === "bad" ? colour.red : String);
}

function stepLines(step: Step): string[] {
  if (step.action === "close") return [heading("Close", "the user types /close")];
  if (step.action !== "await-approval") return [];

  const tasks = step.waves.flatMap((wave) => wave.tasks);
  return [
    ...tasks.map(({ id, title, paths }) =>
      row(" ", id, `${title} (${paths.join(", ")})`, dimBrackets),
    ),
    heading("Go", "the user types /go"),
  ];
}

/** Prints the demo's heading, and returns an observer that prints its progress line by line. */
export function printDemoProgress(fast: boolean): DemoObserver {
  const say = (...lines: string[]): void =>
    void process.stdout.write(lines.map((line) => `${line}\n`).join(""));
  const waves = new Set<number>();
  say(colour.bold("Wavegate demo"), wrap(SCRIPTED, 0), heading("Plan", "the user types /session"));

  return {
    beatMs: fast ? 0 : BEAT_MS,
    happened(event) {
      // `step` prints the dispatches, under the heading of their wave.
      if (event.type !== "dispatched") say(eventRow(event));
    },
    step(step) {
      say(...stepLines(step));
      if (step.action !== "dispatch") return;

      if (!waves.has(step.wave)) say(heading(`Wave ${step.wave}`, step.role));
      waves.add(step.wave);
      for (const { id, agent } of step.tasks) {
        const name = agent.replace("wavegate:", "");
        say(row(colour.cyan("▸"), id, `Starts, as a scripted ${name}`, colour.dim));
      }
    },
  };
}

export function renderDemoEnd({ summary, repo, dashboard }: Demo): string {
  return [
    "",
    colour.bold(
      `${count(summary.passed.length, "task")} proved and committed, ${summary.carried.length} carried over.`,
    ),
    `The repository is yours to look at or delete: ${repo}`,
    "",
    "Open this session in the dashboard:",
    `  ${colour.cyan(dashboard)}`,
  ].join("\n");
}
