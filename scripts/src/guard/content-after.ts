import type { CommandJudgement } from "./judgement.ts";
import { isUnresolved } from "./marks.ts";
import { entryAt, readTextOrEmpty } from "./on-disk.ts";
import type { ChangeStep } from "./stakes/steps.ts";

/**
 * A file's text once a command has run: `edited` after an edit in place, such as by `sed -i`, and
 * `unknown` if it comes from something that cannot be read beforehand.
 */
export function contentAfter(
  path: string,
  { steps, texts }: CommandJudgement,
): { text: string } | "edited" | "unknown" {
  const own = steps.filter((step): step is ChangeStep => step.change?.path === path);
  const last = own.at(-1);
  if (!last) return "unknown";

  const { kind, source, restoresFrom } = last.change;
  if (kind === "delete" || kind === "move") return { text: "" };
  if (kind !== "write" || last.effect === "keeps") return { text: readTextOrEmpty(path) };
  if (restoresFrom === "" || restoresFrom === "HEAD") return "edited";

  let text: string | undefined;
  if (source) {
    const isWritten = steps.some(
      ({ change }) => change?.kind === "write" && change.path === source,
    );
    if (isWritten) text = texts.get(source);
    else if (entryAt(source)) text = readTextOrEmpty(source);
  } else if (own.every(({ call }) => !call || call.name === "tee")) {
    const isReplaced = own.some(({ effect }) => effect === "replaces");
    const written = texts.get(path);
    text = written === undefined || isReplaced ? written : `${readTextOrEmpty(path)}\n${written}`;
  } else if (/^(g?sed|perl|ruby|sd|g?awk|sponge)$/.test(last.call?.name ?? "")) {
    return "edited";
  }

  return text === undefined || isUnresolved(text) ? "unknown" : { text };
}
