import type { Command } from "commander";
import { loadConfig } from "../../config/load-config.ts";
import { WavegateError } from "../../errors/wavegate-error.ts";
import { findGateRoot } from "../../gate/find-gate-root.ts";
import { POLICY_FILE } from "../../gate/policy/policy-file.ts";
import { resolveGate } from "../../gate/resolve-gate.ts";
import { userOnly, writeBaselines } from "../../gate/screens/baselines.ts";
import { describeShot, shotLines, shotName } from "../../gate/screens/describe-shot.ts";
import { screenNames, screensCheckOf, withScreens } from "../../gate/screens/screens-plan.ts";
import type { Screenshot } from "../../gate/types.ts";
import { gitIfAny } from "../../git/git.ts";
import { SCREENS_DIR } from "../../store/layout.ts";
import { didYouMean } from "../../text/nearest.ts";
import { count } from "../../text/phrases.ts";
import { exitCodeOf, runUntilSignal } from "../gate/gate-command.ts";
import { MARKS } from "../gate/gate-text.ts";
import { type Outcome, printable, printWarning, respond } from "../output.ts";

/** Runs the gate's screens check, after the checks that it needs. No receipt answers for it. */
async function shoot(root: string, pages: readonly string[]): Promise<Screenshot[]> {
  const whole = resolveGate(root, loadConfig(root));
  whole.warnings.forEach(printWarning);
  const check = screensCheckOf(whole);
  if (!check) {
    throw new WavegateError("no-screens", `${POLICY_FILE} names no screens.`, {
      hint: 'Add "screens": {"folder": "site", "pages": {"home": "/"}} to it, or "start" and "url" in place of "folder".',
    });
  }

  const known = screenNames(whole);
  const unknown = pages.find((page) => !known.includes(page));
  if (unknown !== undefined) {
    throw new WavegateError(
      "unknown-page",
      `There is no page named "${unknown}".${didYouMean(unknown, known)}`,
      {
        hint: `The policy has: ${known.join(", ")}.`,
      },
    );
  }

  const plan = withScreens(whole, { names: pages.length > 0 ? pages : known });
  const { run, signal } = await runUntilSignal({
    root,
    plan,
    variant: "full-gate",
    only: [check.name],
    cache: false,
  });
  if (signal) process.exit(exitCodeOf(signal));

  const result = run.checks.find(({ name }) => name === check.name);
  if (result?.screens?.length) return result.screens;

  const failed = run.checks.filter(({ status }) => status === "fail");
  const why = [result?.note, ...failed.map(({ tail }) => tail)].filter(Boolean);
  const lacksBrowser = result?.fault === "missing-tool";
  const cause = result?.tail ? [result.tail] : why;
  throw new WavegateError(
    lacksBrowser ? "no-browser" : "no-site",
    ["No page was checked.", ...cause].join("\n"),
    {
      hint: (result?.tail && result.note) || "Then run the command again.",
      exitCode: 2,
    },
  );
}

function shotText(shot: Screenshot): string {
  return shot.status === "same"
    ? `${MARKS.pass} ${shotName(shot)}: ${describeShot(shot)}`
    : `${MARKS.fail} ${shotLines(shot).join("\n")}`;
}

async function checkCommand(pages: string[]): Promise<Outcome> {
  const screens = await shoot(findGateRoot(process.cwd()), pages);
  const passed = screens.every(({ status }) => status === "same");
  const next = screens.some(({ status }) => status === "new" || status === "changed")
    ? ["If the pages look as they should, run: wavegate screens accept"]
    : [];
  return {
    data: { passed, screens, next },
    text: () => printable([...screens.map(shotText), ...next].join("\n")),
    exitCode: passed ? 0 : 2,
  };
}

async function acceptCommand(pages: string[]): Promise<Outcome> {
  if (process.env.WAVEGATE_TASK) throw userOnly();

  const root = findGateRoot(process.cwd());
  const screens = await shoot(root, pages);
  const refused = screens.filter(({ status }) => status === "broken");
  const fit = screens.filter((shot) => !refused.includes(shot));
  // A file that is written again with the same pixels would still show as changed in git.
  const changed = fit.filter(({ percent }) => percent !== 0);
  const written = writeBaselines(root, changed);

  if (fit[0] && (await gitIfAny(root, ["check-ignore", "--", fit[0].baseline]))) {
    printWarning(`Git ignores ${SCREENS_DIR}. Sessions and CI need the baselines committed.`);
  }
  const lines = [
    ...written.map((path) => `Wrote ${path}`),
    ...refused.map(shotText),
    refused.length > 0 && `${count(refused.length, "picture")} with errors not accepted.`,
    written.length > 0 && "Look at the new baselines, and commit them.",
    written.length + refused.length === 0 && "The baselines are up to date.",
  ];
  return {
    data: { written, refused },
    text: () => printable(lines.filter(Boolean).join("\n")),
    exitCode: refused.length > 0 ? 2 : 0,
  };
}

export function register(program: Command): void {
  const screens = program.command("screens").description("check the project's pages in a browser");
  screens
    .command("check")
    .description("compare each page with its baseline, at desktop and mobile sizes")
    .argument("[pages...]", "names from the policy; by default all")
    .action(respond((pages: string[]) => checkCommand(pages)));
  screens
    .command("accept")
    .description("make the pages as they look now the baselines")
    .argument("[pages...]", "names from the policy; by default all")
    .action(respond((pages: string[]) => acceptCommand(pages)));
}
