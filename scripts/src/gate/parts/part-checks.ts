import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { isTestPath } from "../../source/test-files.ts";
import { objectAt, parseObject } from "../../store/json-values.ts";
import { usesPlugAndPlay } from "../command/plug-and-play.ts";
import { purposeOfCall } from "../command/purpose.ts";
import { type Reach, reachOf } from "../command/reach.ts";
import { stepsOf } from "../command/steps.ts";
import { packageScripts } from "../detect/node.ts";
import { projectFiles, type Stack } from "../detect/project-files.ts";
import { STANDARD_KINDS, type StandardKind } from "../gate-plan.ts";
import { liesIn } from "../lies-in.ts";
import { isWatching } from "../rewrite/run-once.ts";
import type { Unchecked } from "../types.ts";
import { covers, runsTestsIn } from "./covers.ts";
import { type DetectedCheck, nameIn } from "./detected-check.ts";
import type { Part } from "./find-parts.ts";

/**
 * The step of a test script that lints or checks types, as `xo` in `xo && ava`. As a check of its
 * own it is run once, and its failures are not taken for failed tests.
 */
function stepOfTestScript(folder: string, kind: StandardKind): string | undefined {
  const body = packageScripts(projectFiles(folder)).test ?? "";
  const links = body.split("&&").map((link) => link.trim());
  if (links.length < 2 || /[;|$(]|\bcd /.test(body) || usesPlugAndPlay(folder)) return undefined;

  return links.find((link, at) => {
    const { calls } = reachOf(link, folder);
    // An earlier step that is no check may build what this one reads.
    const isFree = links
      .slice(0, at)
      .every((earlier) =>
        reachOf(earlier, folder).calls.every((call) =>
          /^(lint|format)$/.test(purposeOfCall(call) ?? ""),
        ),
      );
    const hasTool = stepsOf(link, folder).length === 1 && calls.length > 0;
    return isFree && hasTool && calls.every((call) => purposeOfCall(call) === kind);
  });
}

function checkOf(
  root: string,
  { path }: Part,
  stack: Stack,
  kind: StandardKind,
): DetectedCheck | undefined {
  const isDeclared = stack.declared?.includes(kind) === true;
  const isOpen = stack.name === "node" && kind !== "test" && !isDeclared;
  const step = isOpen ? stepOfTestScript(join(root, path), kind) : undefined;
  const command = step ?? stack.commands[kind];
  if (!command) return undefined;

  const manifest = posix.join(path, stack.manifest);
  let why = `The usual ${kind} command for ${manifest}.`;
  if (isDeclared) why = `${manifest} defines it.`;
  if (step) why = `It is a step of the test script in ${manifest}.`;

  return {
    ...{ name: kind, kind, command, why, source: "detected", cwd: path, needs: [] },
    ...{ stack: stack.name, isGuess: !isDeclared && !step },
    ...(stack.env && { env: stack.env }),
  };
}

/**
 * One check for each stack that has a command of this kind, so that all of a mixed project is
 * checked. Make counts only if no other stack has one, since it mostly wraps another tool.
 */
export function ownChecks(root: string, part: Part, kind: StandardKind): DetectedCheck[] {
  return part.stacks
    .flatMap((stack) => checkOf(root, part, stack, kind) ?? [])
    .filter(({ stack }, at) => stack !== "make" || at === 0)
    .map((check, at) => ({
      ...check,
      name: nameIn(part.path, at === 0 ? kind : `${check.stack}-${kind}`),
    }));
}

/** Whether a workspace's root does better to leave a kind of check to its members. */
function leavesToMembers(root: string, check: DetectedCheck, part: Part, members: Part[]): boolean {
  const { kind, command, isGuess, stack } = check;
  const folder = join(root, part.path);
  if (stack !== "node" || members.length === 0) return false;

  // A member that watches can be told to run once only if the gate starts it.
  const reach = reachOf(command, folder);
  if (reach.calls.every(({ cwd }) => cwd !== folder) && reach.calls.some(isWatching)) return true;

  const haveOwn = members.some(({ stacks }) =>
    stacks.some(({ declared }) => declared?.some((own) => own === kind)),
  );
  if (!isGuess || !haveOwn || reach.members.length > 0) return false;
  // Such a tsconfig.json only holds the settings that the members share.
  if (kind === "typecheck")
    return !/"(include|files)"/.test(projectFiles(folder).text("tsconfig.json"));

  const isOutside = (file: string): boolean =>
    !members.some(({ path }) => liesIn(posix.join(part.path, file), path));
  return kind === "test" && !part.files.filter(isTestPath).some(isOutside);
}

function lacksInstall(root: string, { path, isMember }: Part): boolean {
  const folder = join(root, path);
  const manifest = parseObject(projectFiles(folder).text("package.json"));
  const needed = ["dependencies", "devDependencies"].flatMap((key) =>
    Object.keys(objectAt(manifest, key)),
  );
  const isInstalled = (name: string): boolean =>
    [folder, root].some((base) => existsSync(join(base, "node_modules", name)));
  return (
    !isMember &&
    !existsSync(join(folder, "node_modules")) &&
    !needed.every(isInstalled) &&
    !usesPlugAndPlay(folder)
  );
}

/** The checks of every part, without those that a command further out already runs. */
export function partChecks(
  root: string,
  parts: readonly Part[],
  checkedInCi: readonly string[],
): { checks: DetectedCheck[]; unchecked: Unchecked[] } {
  const kept: { check: DetectedCheck; reach: Reach }[] = [];
  const unchecked: Unchecked[] = [];

  for (const part of parts) {
    const { path } = part;
    const members = parts.filter(
      (other) => other !== part && other.isMember && liesIn(other.path, path),
    );
    const own = STANDARD_KINDS.flatMap((kind) =>
      ownChecks(root, part, kind).map((check) => ({ kind, check })),
    );
    const outer = kept.filter(({ check }) => liesIn(path, check.cwd));
    const due = own
      .filter(({ check }) => !leavesToMembers(root, check, part, members))
      .map(({ kind, check }) => ({ kind, check, reach: reachOf(check.command, join(root, path)) }))
      .filter(
        ({ kind, reach }) =>
          !outer.some((other) => covers(other.reach, reach, { root, part, kind })),
      );

    // Such as a documentation site beside the product, which few who work on the product install.
    const isOptional =
      (checkedInCi.length > 0 || outer.some(({ check }) => check.kind === "test")) &&
      !checkedInCi.includes(path);
    if (isOptional && due.some(({ check }) => check.stack === "node") && lacksInstall(root, part)) {
      unchecked.push({ path, reason: "Its dependencies are not installed." });
      continue;
    }

    kept.push(...due);
    const isPackage =
      part.isMember ||
      part.stacks.some(
        ({ manifest }) => !/^(package\.json|requirements\.txt|\w*akefile)$/.test(manifest),
      );
    const hasScripts = Object.keys(packageScripts(projectFiles(join(root, path)))).length > 0;
    const isReached = outer.some(
      ({ reach }) =>
        runsTestsIn(reach, join(root, path)) ||
        reach.scripts.some(({ folder }) => folder === join(root, path)),
    );
    if (
      path !== "." &&
      own.length === 0 &&
      !isReached &&
      members.length === 0 &&
      (isPackage || hasScripts)
    ) {
      unchecked.push({ path, reason: "It has no typecheck, test or lint command of its own." });
    }
  }

  return { checks: kept.map(({ check }) => check), unchecked };
}
