import { configuredVault, projectPath } from "../../vault/locate-vault.ts";
import { staleNotes } from "../../vault/stale-notes.ts";
import type { Probe, RawFinding } from "../types.ts";

export const vaultStaleness: Probe = {
  name: "vault-staleness",
  scopes: ["vault"],
  async run({ project: { root }, config }) {
    const folder = configuredVault(root, config);
    if (!folder) return { skipped: "No vault is configured." };

    const { openVault } = await import("../../vault/open-vault.ts");
    const vault = openVault(folder, config["vault-sync"].exclude);
    const findings = staleNotes(vault, config["vault-staleness"].thresholds).map(
      ({ rule, file, line, severity, message }): RawFinding => {
        const place = { file: projectPath(root, folder, file), line };
        return {
          rule,
          key: file,
          // The vault may lie elsewhere on a teammate's machine.
          anywhere: true,
          title: `${file} is out of date`,
          severity,
          confidence: 80,
          ...place,
          evidence: [{ ...place, text: message }],
          fix: "Bring the note up to date, or move the project to a lower tier.",
        };
      },
    );

    return { findings };
  },
};
