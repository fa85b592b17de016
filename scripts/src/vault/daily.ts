import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { codeOf } from "../errors/causes.ts";
import { WavegateError } from "../errors/wavegate-error.ts";
import { readUserFile } from "../store/files.ts";

const TEMPLATE_FILE = "_templates/daily.md";
const TEMPLATE = `---
id: daily-{{date}}
type: daily
title: Daily note for {{date}}
created: {{date}}
updated: {{date}}
tags: [daily]
---

# {{weekday}}, {{date}}

## Plan

## Notes

## Done
`;

function today(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/** Creates a day's note unless it exists. The default is today in the local time zone. */
export function createDailyNote(
  vault: string,
  date = today(),
): { action: "created" | "exists"; path: string } {
  const day = new Date(`${date}T00:00:00Z`);
  if (Number.isNaN(day.getTime()) || day.toISOString().slice(0, 10) !== date) {
    throw new WavegateError("usage", `"${date}" is not a date.`, {
      hint: `Write it like ${today()}.`,
    });
  }

  const weekday = day.toLocaleDateString("en", { weekday: "long", timeZone: "UTC" });
  const template = readUserFile(join(vault, TEMPLATE_FILE))?.text ?? TEMPLATE;
  const text = template.replace(/\{\{\s*(date|title|weekday)\s*\}\}/g, (_, name) =>
    name === "weekday" ? weekday : date,
  );
  const path = join(vault, "03-daily", `${date}.md`);
  mkdirSync(dirname(path), { recursive: true });

  try {
    writeFileSync(path, text, { flag: "wx" });
    return { action: "created", path };
  } catch (cause) {
    if (codeOf(cause) === "EEXIST") return { action: "exists", path };
    throw cause;
  }
}
