import { resolve } from "node:path";
import { type AndOr, type Command, parse, type Statement, type SyntaxNode } from "unbash";
import { scriptCalledBy } from "./package-script.ts";
import { filteredStage, inlineShell, isNegated, looksLikeCheck, wordsOf } from "./pipelines.ts";
import { stepsOf, toolName } from "./steps.ts";

interface Context {
  text: string;
  cwd: string;
  /** A failure before a filter such as `| tail` fails the command all the same. */
  seesThroughPipes: boolean;
  /** How many package scripts deep this is. One may call itself. */
  depth: number;
}

const ALWAYS_PASSES = /^(?:true|:|echo|printf|pwd|date|sleep)$/;
const NEVER_FAIL_FLAG =
  /^--(?:exit-zero|issues-exit-code=0|fail-never)$|^-Dmaven\.test\.failure\.ignore(?:=true)?$/;
const DEEPEST_SCRIPT = 4;

const quoted = ({ pos, end }: { pos: number; end: number }, { text }: Context): string =>
  `"${text.slice(pos, end).trim()}"`;

/** Whether the node exits with 0 whatever the project is like. */
function alwaysPasses(node: SyntaxNode | undefined): boolean {
  switch (node?.type) {
    case "Command": {
      const program = node.name ? toolName(node.name) : "";
      return ALWAYS_PASSES.test(program) || (program === "exit" && wordsOf(node)[0] === "0");
    }
    case "Statement":
    case "Redirected":
      return alwaysPasses(node.command);
    case "Subshell":
    case "BraceGroup":
      return alwaysPasses(node.body);
    case "Script":
    case "CompoundList":
    case "AndOr":
      return node.commands.every(
        (inner, at) => alwaysPasses(inner) || (at === 0 && isCd(inner) && node.commands.length > 1),
      );
    default:
      return false;
  }
}

const isCd = (node: SyntaxNode): boolean => node.type === "Command" && node.name?.value === "cd";

function holdsCheck(node: SyntaxNode): boolean {
  if (node.type === "Command") return looksLikeCheck(node);
  if (node.type === "Statement" || node.type === "Redirected") return holdsCheck(node.command);
  if (node.type === "Subshell" || node.type === "BraceGroup") return holdsCheck(node.body);
  return "commands" in node && node.commands.some(holdsCheck);
}

function inCommand(node: Command, context: Context): string | undefined {
  const flag = wordsOf(node).find((word) => NEVER_FAIL_FLAG.test(word));
  if (flag) return `"${flag}" makes it pass whatever it finds`;

  const inline = inlineShell(node);
  if (inline) return inText({ ...context, text: inline.script });

  const step = stepsOf(context.text, context.cwd).find(
    ({ program }) => program.pos === node.name?.pos,
  );
  const script = step && context.depth < DEEPEST_SCRIPT ? scriptCalledBy(step) : undefined;
  if (!step || !script) return undefined;

  const why = inText({
    text: script.body,
    cwd: step.cwd,
    seesThroughPipes: false,
    depth: context.depth + 1,
  });
  return why && `in the script that ${quoted(node, context)} runs, ${why}`;
}

function inAndOr({ commands, operators }: AndOr, context: Context): string | undefined {
  for (const [at, node] of commands.entries()) {
    if (operators[at - 1] !== "||" || !alwaysPasses(node)) continue;
    // `rm old || true && npm test` excuses only a step of its preparation.
    if (commands.slice(0, at).some(holdsCheck) || commands.slice(at).every(alwaysPasses)) {
      return `"|| ${quoted(node, context).slice(1)} hides a failure`;
    }
  }
  return firstReason(
    commands.filter((node, at) => at === commands.length - 1 || holdsCheck(node)),
    context,
  );
}

function inList(statements: readonly Statement[], context: Context): string | undefined {
  const last = statements.at(-1);
  if (!last) return undefined;
  if (last.background) return '"&" does not wait for its exit code';

  // A script that reads `$?` or exits by itself is taken to know what it does.
  const keepsCodes = /\bset +-\w*e|errexit|\$\?|\bexit +[^0\s]/.test(context.text);
  const earlier = statements.slice(0, -1).filter(({ background }) => !background);
  const lost = keepsCodes
    ? undefined
    : earlier.findLast((node) => holdsCheck(node) || alwaysPasses(last));
  if (lost)
    return `the exit code of ${quoted(lost.command, context)} is lost, since another command follows it`;

  return firstReason([...earlier.filter(holdsCheck), last], context);
}

function firstReason(nodes: readonly SyntaxNode[], context: Context): string | undefined {
  return nodes.map((node) => inNode(node, context)).find(Boolean);
}

function inNode(node: SyntaxNode, context: Context): string | undefined {
  switch (node.type) {
    case "Command":
      return inCommand(node, context);
    case "Statement":
    case "Redirected":
      return inNode(node.command, context);
    case "Subshell":
    case "BraceGroup":
      return inNode(node.body, context);
    case "Script":
    case "CompoundList":
      return inList(node.commands, context);
    case "AndOr":
      return inAndOr(node, context);
    case "If":
      return node.elif.length === 0 &&
        alwaysPasses(node.then) &&
        (!node.else || alwaysPasses(node.else))
        ? 'no branch of its "if" fails'
        : undefined;
    case "Pipeline": {
      if (isNegated(node)) return undefined;
      const at = filteredStage(node);
      const [stage, filter] = node.commands.slice(at ?? -1);
      if (!filter || context.seesThroughPipes || context.text.includes("pipefail")) {
        return stage && (alwaysPasses(stage) ? "it cannot fail" : inNode(stage, context));
      }
      return `"| ${quoted(filter, context).slice(1)} hides a failure before it`;
    }
    default:
      return undefined;
  }
}

function inText(context: Context): string | undefined {
  const script = parse(context.text);
  if (script.errors?.length) return undefined;
  return alwaysPasses(script) ? "it cannot fail" : inNode(script, context);
}

/**
 * Why a command would exit with 0 although what it checks fails, as a clause; undefined if nothing
 * shows that. Package scripts are followed.
 */
export function hiddenExit(
  command: string,
  cwd: string,
  { seesThroughPipes = false } = {},
): string | undefined {
  return inText({ text: command, cwd: resolve(cwd), seesThroughPipes, depth: 0 });
}
