import { estimateTokenCount } from "tokenx";
import type { Plugin, PluginPage } from "../plugin/read-plugin.ts";
import { listingOf } from "./measure.ts";

const SKILL_BYTES = 8_000;
const DESCRIPTION_TOKENS = 1_500;
const LOOP_BYTES = 24_000;
const LOOP: Record<string, string[]> = {
  command: ["session", "go", "close"],
  skill: ["session-start", "session-plan", "wave-executor", "session-end"],
};

export interface SizeBudget {
  name: string;
  file?: string;
  used: number;
  limit: number;
  unit: "bytes" | "tokens";
  /** The budgets are a promise for Wavegate itself, and advice for any other plugin. */
  binding: boolean;
}

const bytesOf = (pages: PluginPage[]): number =>
  Buffer.byteLength(pages.map(({ text }) => text).join(""));

export function measureBudgets(plugin: Plugin): SizeBudget[] {
  const { components } = plugin;
  const binding = plugin.layout.kind === "plugin" && plugin.name === "wavegate";
  const inBytes = { unit: "bytes", binding } as const;
  const listings = components.map((component) => estimateTokenCount(listingOf(component, plugin)));
  const listed = listings.reduce((total, tokens) => total + tokens, 0);
  const loop = components
    .filter(({ kind, name }) => LOOP[kind]?.includes(name))
    .flatMap((component) => [component, ...component.references]);

  return [
    {
      name: "Always-loaded descriptions",
      used: listed,
      limit: DESCRIPTION_TOKENS,
      unit: "tokens",
      binding,
    },
    ...(binding
      ? [
          {
            name: "The session loop's markdown",
            used: bytesOf(loop),
            limit: LOOP_BYTES,
            ...inBytes,
          },
        ]
      : []),
    ...components
      .filter(({ kind }) => kind === "skill")
      .map((skill) => ({
        name: `Skill ${skill.name}`,
        file: skill.file,
        used: bytesOf([skill]),
        limit: SKILL_BYTES,
        ...inBytes,
      })),
  ];
}
