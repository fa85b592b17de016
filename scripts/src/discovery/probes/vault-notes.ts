import { configuredVault, projectPath } from "../../vault/locate-vault.ts";
import type { Probe, RawFinding } from "../types.ts";

export const vaultNotes: Probe = {
  name: "vault-notes",
  scopes: ["vault"],
  async run({ project: { root }, config }) {
    const folder = configuredVault(root, config);
    if (!folder) return { skipped: "No vault is configured." };

    const { openVault } = await import("../../vault/open-vault.ts");
    const { checkNotes } = await import("../../vault/check-notes.ts");
    const { errors, warnings } = await checkNotes(openVault(folder, config["vault-sync"].exclude));
    const findings = [...errors, ...warnings].map(
      ({ type, file, line, path, message }): RawFinding => {
        const place = { file: projectPath(root, folder, file), line };
        const isLink = type !== "frontmatter";
        const detail = [path, message].filter(Boolean).join(": ");
        return {
          rule: type,
          key: `${file} ${path ?? ""} ${message}`,
          anywhere: true,
          title: `${file}: ${detail}`,
          severity: isLink ? "low" : "medium",
          confidence: isLink ? 75 : 95,
          ...place,
          evidence: [{ ...place, text: message }],
          fix: isLink
            ? "Correct the link, or write what it names."
            : "Make the frontmatter fit the vault's schema.",
        };
      },
    );

    return { findings };
  },
};
