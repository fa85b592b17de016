import { type Command, InvalidArgumentError } from "commander";
import type { SessionConfig } from "../../config/session-config.ts";
import {
  addLearning,
  judgeLearnings,
  type LearningFeedback,
} from "../../learning/edit-learnings.ts";
import { analyzeHistory } from "../../learning/learn.ts";
import type { Learning, Lesson } from "../../learning/learning.ts";
import {
  type LearningList,
  listLearnings,
  reviewLearnings,
} from "../../learning/list-learnings.ts";
import { findProjectRoot } from "../../store/layout.ts";
import { count, oneLine } from "../../text/phrases.ts";
import { collect, colour, type Outcome, respond } from "../output.ts";

const root = (): string => findProjectRoot(process.cwd());
const config = async (): Promise<SessionConfig> =>
  (await import("../../config/load-config.ts")).loadConfig(root()).values;

function render({
  id,
  confidence,
  type,
  subject,
  insight,
  evidence,
  doubts = [],
}: Learning & { doubts?: string[] }): string {
  const shortId = colour.dim(oneLine(id).slice(0, 8));
  const title = colour.bold(oneLine(`${type}: ${subject}`));

  return [
    `${shortId}  ${confidence.toFixed(2)}  ${title}`,
    oneLine(insight),
    ...(evidence ? [colour.dim(oneLine(evidence))] : []),
    ...doubts.map((doubt) => colour.yellow(oneLine(doubt))),
  ].join("\n          ");
}

const section = (title: string, learnings: Learning[]): string[] =>
  learnings.length > 0 ? [title, ...learnings.map(render)] : [];
const skipped = (lines: number): string[] =>
  lines > 0 ? [`Skipped ${count(lines, "unreadable line")}.`] : [];

function listOutcome(data: LearningList): Outcome {
  const rows =
    data.learnings.length > 0
      ? data.learnings.map(render)
      : ["No learnings here. Run: wavegate evolve analyze"];
  return { data, text: () => [...rows, ...skipped(data.skipped_lines)].join("\n") };
}

async function analyze(): Promise<Outcome> {
  const data = await analyzeHistory(root(), await config(), new Date());
  const changes = [
    ...section("New", data.added),
    ...section("Confirmed", data.confirmed),
    ...section("Archived", data.archived),
  ];

  let head = `Read ${count(data.sessions, "session")}.`;
  if (data.sessions_needed > 0) {
    head += ` Learnings are derived after ${data.sessions_needed} more.`;
  } else if (changes.length === 0) {
    head += " Nothing new.";
  }

  return { data, text: () => [head, ...changes, ...skipped(data.skipped_lines)].join("\n") };
}

async function add({
  path,
  waveSize,
  ...lesson
}: Partial<Lesson> & { path?: string[]; waveSize?: number }): Promise<Outcome> {
  const data = await addLearning(
    root(),
    await config(),
    { ...lesson, paths: path, wave_size: waveSize },
    new Date(),
  );
  return {
    data,
    text: () => section(data.action === "added" ? "New" : "Confirmed", [data.learning]).join("\n"),
  };
}

async function judge(verdict: LearningFeedback, ids: string[]): Promise<Outcome> {
  const data = await judgeLearnings(root(), await config(), { verdict, ids }, new Date());
  return {
    data,
    text: () =>
      [...section("Now", data.learnings), ...section("Archived", data.archived)].join("\n"),
  };
}

function waveSize(text: string): number {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a number of agents, 1 or more.");
}

const VERDICTS: [LearningFeedback, string][] = [
  ["confirm", "Raise confidence by 0.15 and renew the expiry"],
  ["contradict", "Lower confidence by 0.2"],
  ["remove", "Move learnings to the archive"],
];

export function register(program: Command): void {
  const evolve = program
    .command("evolve")
    .description("derive, list and judge what past sessions taught");
  evolve
    .command("analyze")
    .description("derive learnings from the history")
    .action(respond(analyze));
  evolve
    .command("list")
    .description("list the active learnings")
    .option("--type <type>", "only this type")
    .option("--all", "also the weak and the expired")
    .option("--archived", "the archive instead")
    .action(respond((filter) => listOutcome(listLearnings(root(), filter as object, new Date()))));

  evolve
    .command("review")
    .description("list all learnings, the doubtful ones first")
    .action(respond(() => listOutcome(reviewLearnings(root(), new Date()))));
  evolve
    .command("add")
    .description("add a learning, or confirm the one of this type and subject")
    .option("--type <type>", "such as anti-pattern, proven-pattern or fragile-file")
    .option("--subject <text>", "what it is about")
    .option("--insight <text>", "what to do about it")
    .option("--evidence <text>", "the sessions and facts that show it")
    .option("--path <glob>", "a path whose tasks should be told; may be repeated", collect)
    .option("--wave-size <n>", "for effective-sizing: the most agents at once", waveSize)
    .action(respond(add));

  for (const [verdict, description] of VERDICTS) {
    evolve
      .command(verdict)
      .description(description)
      .argument("<id...>", "an id, or the start of one")
      .action(respond((ids: string[]) => judge(verdict, ids)));
  }
}
