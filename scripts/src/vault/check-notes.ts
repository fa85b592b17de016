import type { ValidateFunction } from "ajv";
import type { Problem } from "../errors/wavegate-error.ts";
import { schemaProblems } from "../store/schema-problems.ts";
import { noteValidator } from "./note-rules.ts";
import type { Note, Vault } from "./open-vault.ts";
import { linkChecker } from "./wiki-links.ts";

interface NoteProblem extends Problem {
  type: "frontmatter" | "dangling-wiki-link";
  /** From the vault's root. */
  file: string;
}

export interface NotesReport {
  status: "ok" | "invalid";
  vault_dir: string;
  files_checked: number;
  files_skipped_no_frontmatter: number;
  excluded_count: number;
  /** Frontmatter that breaks the schema. */
  errors: NoteProblem[];
  /** Links that lead nowhere. */
  warnings: NoteProblem[];
}

function frontmatterProblems(
  { data, problems, lineOf }: Note,
  validate: ValidateFunction,
): Problem[] {
  if (problems.length > 0) return problems;

  // Obsidian leaves a property that was emptied as a bare key.
  const filled = Object.fromEntries(Object.entries(data).filter(([, value]) => value !== null));
  return schemaProblems(validate, filled).map(({ keys, ...rest }) => ({
    ...rest,
    line: lineOf(keys) ?? 1,
  }));
}

/**
 * Checks each note's frontmatter and links. A note without frontmatter is not held to the schema.
 */
export async function checkNotes(vault: Vault): Promise<NotesReport> {
  const validate = await noteValidator(vault.folder);
  const brokenLinks = linkChecker(vault);
  const notes = vault.notes.filter(({ checked }) => checked);
  const errors = notes
    .filter(({ present }) => present)
    .flatMap((note) =>
      frontmatterProblems(note, validate).map(
        (problem): NoteProblem => ({ ...problem, type: "frontmatter", file: note.path }),
      ),
    );

  const warnings = notes.flatMap((note) =>
    brokenLinks(note).map(
      (link): NoteProblem => ({ type: "dangling-wiki-link", file: note.path, ...link }),
    ),
  );

  return {
    status: errors.length + warnings.length === 0 ? "ok" : "invalid",
    vault_dir: vault.folder,
    files_checked: notes.length,
    files_skipped_no_frontmatter: notes.filter(({ present }) => !present).length,
    excluded_count: vault.notes.length - notes.length,
    errors,
    warnings,
  };
}
