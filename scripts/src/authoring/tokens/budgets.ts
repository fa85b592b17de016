import { estimateTokenCount } from "tokenx";
import type { Plugin, PluginPage } from "../plugin/read-plugin.ts";
import { listingOf } from "./measure.ts";

const SKILL_BYTES = 8_000;
const DESCRIPTION_TOKENS = 1_500;
const LOOP_BYTES = 16_000;
/** The commands and skills that every session loads, which share one budget. */
const SESSION_LOOP: Record<string, string[]> = {
  command: ["session", "go", "close"],
  skill: ["session-start", "session-plan", "wave-executor", "session-end"],
};

export interface SizeBudget {
  name: string;
  file?: string;
  used: number;
  limit: number;
  unit: "bytes" | "tokens";
  /**
   * Whether exceeding it is an error. It is for Wavegate itself, and a warning for any other
   * plugin.
   */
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
    .filter(({ kind, name }) => SESSION_LOOP[kind]?.includes(name))
    .flatMap((component) => [component, ...component.references]);

  const budgets: SizeBudget[] = [
    {
      name: "Always-loaded descriptions",
      used: listed,
      limit: DESCRIPTION_TOKENS,
      unit: "tokens",
      binding,
    },
  ];

  if (binding) {
    const used = bytesOf(loop);
    budgets.push({ name: "The session loop's markdown", used, limit: LOOP_BYTES, ...inBytes });
  }

  for (const skill of components.filter(({ kind }) => kind === "skill")) {
    const { name, file } = skill;
    const used = bytesOf([skill]);
    budgets.push({ name: `Skill ${name}`, file, used, limit: SKILL_BYTES, ...inBytes });
  }

  return budgets;
}
