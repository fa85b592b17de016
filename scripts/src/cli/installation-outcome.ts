import type { Installation } from "../editors/install/owned-files.ts";
import { colour, type Outcome } from "./output.ts";

function render({ root, dry_run, files, next }: Installation): string {
  return [
    files.length > 0 ? `In ${root}:` : `Nothing of Wavegate's is in ${root}.`,
    ...files.map(({ path, action, reason }) => {
      const aside = reason ? colour.dim(`  ${reason}`) : "";
      return `  ${action.padEnd(6)} ${path}${aside}`;
    }),
    ...(dry_run ? ["This was a dry run: nothing was changed."] : []),
    ...next.map((step, at) => `${at + 1}. ${step}`),
  ].join("\n");
}

export const installationOutcome = (data: Installation): Outcome => ({
  data,
  text: () => render(data),
});
