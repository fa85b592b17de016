// Makes a failure before `| tail` a failure. `pipefail` would not do: /bin/sh may lack it, and it
// fails `cmd | grep -q x`, `cmd | head` and `! cmd | grep x` for reasons that are no fault.
import { join } from "node:path";
import { type Pipeline, parse, type SyntaxNode } from "unbash";
import {
  filteredStage,
  inlineShell,
  isNegated,
  looksLikeCheck,
} from "../../gate/command/pipelines.ts";
import { quotePosix } from "../../process/quote.ts";
import { toPosixPath } from "../../text/slashes.ts";

/** In the folder given to `watchPipes`: all that the commands printed before it was trimmed. */
export const UNFILTERED = "unfiltered";
/** Exists if a command was cut off, so that `UNFILTERED` is not all it had to say. */
export const CUT_OFF = "cut-off";

interface Edit {
  pos: number;
  end: number;
  text: string;
}

/**
 * What follows the filters. A command whose reader stops early dies with a code that means nothing,
 * so the rest is read: all of a check's, and some of any other's, which may never end.
 */
function drain(isCheck: boolean, cut: string, cutOff: string): string {
  if (isCheck) return "cat >/dev/null";
  const hasMore = '[ "$(dd bs=1 count=1 2>/dev/null | wc -c)" -gt 0 ]';
  return `dd bs=65536 count=50 >/dev/null 2>&1; if ${hasMore}; then : >${cut}; : >${cutOff}; fi`;
}

function watch(node: Pipeline, text: string, folder: string, isLast: boolean): Edit[] {
  const at = isNegated(node) || node.operators.includes("|&") ? undefined : filteredStage(node);
  const [stage, filter] = at === undefined ? [] : node.commands.slice(at);
  const first = node.commands[0];
  if (!stage || !filter || !first) return [];

  // In `cli --bad 2>&1 | tee out && grep usage out`, the later command is the check.
  const isCheck = looksLikeCheck(stage);
  if (!isLast && !isCheck && /\btee\b|>/.test(text.slice(filter.pos, node.end))) return [];

  const file = (name: string): string => quotePosix(toPosixPath(join(folder, name)));
  const [code, cut] = [file(`${node.pos}.code`), file(`${node.pos}.cut`)];
  const insert = (pos: number, text: string): Edit => ({ pos, end: pos, text });
  const verdict = `{ [ ! -s ${code} ] || [ -e ${cut} ] || (exit "$(cat ${code})"); }`;

  return [
    insert(first.pos, `{ rm -f ${code} ${cut}; `),
    insert(stage.pos, "{ ( "),
    insert(stage.end, ` ) || echo $? >${code}; } | tee -a ${file(UNFILTERED)}`),
    insert(filter.pos, "( "),
    insert(
      node.end,
      `; set -- $?; ${drain(isCheck, cut, file(CUT_OFF))}; exit $1 ) && ${verdict}; }`,
    ),
  ];
}

/** Conditions and substitutions are left alone: the command itself judges what they give. */
function editsIn(
  node: SyntaxNode | undefined,
  text: string,
  folder: string,
  isLast: boolean,
): Edit[] {
  const inEach = (nodes: readonly SyntaxNode[]): Edit[] =>
    nodes.flatMap((inner, at) => editsIn(inner, text, folder, isLast && at === nodes.length - 1));

  switch (node?.type) {
    case "Pipeline":
      return watch(node, text, folder, isLast);
    case "Statement":
    case "Redirected":
      return editsIn(node.command, text, folder, isLast);
    case "Subshell":
    case "BraceGroup":
    case "For":
      return editsIn(node.body, text, folder, isLast);
    case "Script":
    case "CompoundList":
    case "AndOr":
      return inEach(node.commands);
    case "Command": {
      const inline = inlineShell(node);
      // The outer shell expands what is in double quotes, which quoting it again would prevent.
      if (!inline || !/^(?:'[^']*'|"[^$`]*")$/.test(inline.text)) return [];
      const watched = watchPipes(inline.script, folder);
      return watched === inline.script ? [] : [{ ...inline, text: quotePosix(watched) }];
    }
    default:
      return [];
  }
}

/** The command with its filtered pipelines rewritten. They keep their files in `folder`. */
export function watchPipes(command: string, folder: string): string {
  const script = parse(command);
  if (script.errors?.length) return command;

  return editsIn(script, command, folder, true).reduceRight(
    (text, edit) => text.slice(0, edit.pos) + edit.text + text.slice(edit.end),
    command,
  );
}
