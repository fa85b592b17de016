import { clip } from "../text/phrases.ts";

/** An unticked item of an issue's task lists. */
export interface Checkbox {
  /** From 1, in the order of the text. A plan's `covers` names these. */
  number: number;
  text: string;
}

export async function checkboxesOf(body: string): Promise<Checkbox[]> {
  // Loading the Markdown parser takes longer than the rest of most commands.
  if (!body.includes("[")) return [];
  const { openChecklist } = await import("./rank.ts");
  return openChecklist(body).map((text, at) => ({ number: at + 1, text: clip(text, 200) }));
}

export const describeCheckbox = ({ number, text }: Checkbox): string => `${number}. ${text}`;
