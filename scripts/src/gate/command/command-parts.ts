import { parse, type SyntaxNode } from "unbash";
import { looksLikeCheck } from "./pipelines.ts";

/** Every simple command, those in conditions and substitutions too, with and without redirections. */
function partsOf(command: string): { text: string; isCheck: boolean }[] {
  const script = parse(command);
  const parts: { text: string; isCheck: boolean }[] = [];
  if (script.errors?.length) return parts;

  // The parser works out a word's substitutions only on demand, as for JSON.
  JSON.stringify(
    script,
    function (this: Record<string, SyntaxNode | null | undefined>, key, asJson) {
      const node = this[key];
      const inner = node?.type === "Redirected" ? node.command : node;
      if (node && inner?.type === "Command") {
        const isCheck = looksLikeCheck(inner);
        const bare = command.slice(
          inner.name?.pos ?? inner.pos,
          (inner.args.at(-1) ?? inner.name ?? inner).end,
        );
        parts.push({ text: command.slice(node.pos, node.end), isCheck }, { text: bare, isCheck });
      }
      return asJson;
    },
  );
  return parts;
}

/**
 * The permission patterns that let an agent run a command. Clients match each part of `a && b` on
 * its own. The whole and each check in it may take more arguments; `rm -r out` may not.
 */
export function patternsAllowing(command: string): string[] {
  const patterns = [{ text: command, isCheck: true }, ...partsOf(command)].flatMap(
    ({ text, isCheck }) => (isCheck ? [text, `${text} *`] : [text]),
  );
  return [...new Set(patterns)];
}
