import { estimateTokenCount } from "tokenx";
import type { Component, ComponentKind, Plugin, PluginPage } from "../plugin/read-plugin.ts";

export interface FileCost {
  file: string;
  kind: ComponentKind | "reference" | "instructions" | "rule" | "import";
  bytes: number;
  /** An estimate: the model's tokenizer is not public. */
  tokens: number;
  /** The part that every conversation pays for, whether it uses the file or not. */
  alwaysLoaded: number;
}

export function measurePage(
  { file, text }: PluginPage,
  kind: FileCost["kind"],
  alwaysLoaded = "",
): FileCost {
  return {
    file,
    kind,
    bytes: Buffer.byteLength(text),
    tokens: estimateTokenCount(text),
    alwaysLoaded: estimateTokenCount(alwaysLoaded),
  };
}

export function totalCost(files: FileCost[], key: "bytes" | "tokens" | "alwaysLoaded"): number {
  return files.reduce((total, file) => total + file[key], 0);
}

const isOn = (value: unknown): boolean => ["true", "yes"].includes(String(value));

/** The line with which Claude Code lists a component to the model. Empty if it is not listed. */
export function listingOf({ kind, name, frontmatter }: Component, plugin: Plugin): string {
  const { description, when_to_use: whenToUse, tools, ...fields } = frontmatter.data;
  if (kind === "output-style" || isOn(fields["disable-model-invocation"]) || !description) {
    return "";
  }

  const prefix = plugin.layout.kind === "plugin" ? `${plugin.name}:` : "";
  const toolList = kind === "agent" ? ` (Tools: ${[tools ?? "All tools"].flat().join(", ")})` : "";
  const usage = whenToUse ? ` - ${whenToUse}` : "";
  return `- ${prefix}${name}: ${description}${usage}${toolList}`;
}

export function measureComponents(plugin: Plugin): FileCost[] {
  return plugin.components.flatMap((component) => {
    const { kind, frontmatter, references } = component;
    const isForced = kind === "output-style" && isOn(frontmatter.data["force-for-plugin"]);
    return [
      measurePage(component, kind, isForced ? frontmatter.body : listingOf(component, plugin)),
      ...references.map((page) => measurePage(page, "reference")),
    ];
  });
}
