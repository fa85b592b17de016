import { findSecrets } from "../../secrets/mask-secrets.ts";
import { productCode } from "../project/open-project.ts";
import type { ProjectFile } from "../project/project-file.ts";
import type { Lead, Probe } from "../types.ts";

const ENV_FILE = /^\.env(?:\.(?:local|dev(?:elopment)?|prod(?:uction)?|staging))*$/;
const SECRET_SETTING =
  /^(?:export )?(?!\w*PUBLIC)(\w*(?:SECRET|PASSWORD|TOKEN|_KEY)\w*)=["']?(?![$<]|encrypted:|op:)[^\s"']{8,}/gm;
/** A literal with no spaces, given to a name that ends like a credential's. */
const ASSIGNED =
  /(?:assword|ASSWORD|[Ss]ecret|SECRET|[Aa]pi_?[Kk]ey|API_?KEY|[Tt]oken|TOKEN)["']?(?:: ?str(?:ing)?)? *(?::=|=>|[:=]) *["']([^\s"'{}<>\\]{12,200})["']/g;
/** Names, paths and sentences have no digit between letters, or only one case. */
const LOOKS_RANDOM =
  /^(?!.*:\/\/)(?:(?=.*[a-z])(?=.*[A-Z])(?=.*\d[A-Za-z]+\d)|(?=.*\d)[a-f\d]{32,}$)/;
const MADE_UP =
  /example|x{6}|0{8}|your[-_]|change_?me|placeholder|dummy|localhost|127\.0\.0\.1|:(?:pass(?:word)?|secret|pwd)@/i;
const FIX = "Revoke it, since git history keeps it. Then read it from the environment.";

async function inFile(file: ProjectFile): Promise<Lead[]> {
  const found = await findSecrets(file.text, file.path);
  const inEnvFile = ENV_FILE.test(file.name) && file.tracked ? file.find(SECRET_SETTING) : [];
  const settings = inEnvFile
    .map(({ 0: text, 1: name, index }) => ({
      rule: `${name}`,
      start: index,
      end: index + text.length,
      line: file.quote(index).line,
    }))
    .filter(({ line }) => !found.some((secret) => secret.line === line));

  return [...found, ...settings].map(({ rule, start, end, line }) => {
    const value = file.text.slice(start, end);
    const isOwn = file.role === "own";
    return {
      rule: "secret",
      key: value,
      title: `A secret (${rule}) is written in ${file.name}`,
      severity: isOwn ? "critical" : "high",
      // Tests need keys of their own, and connection strings there are rarely real.
      confidence:
        MADE_UP.test(value) || (!isOwn && /privatekey|basicauth|database/.test(rule))
          ? 40
          : isOwn
            ? 90
            : 65,
      file: file.path,
      line,
      evidence: [
        {
          file: file.path,
          line,
          text: `${value.length} characters that match ${rule}; the value is not shown`,
        },
      ],
      fix: FIX,
    };
  });
}

/** What no rule for a vendor's keys knows. The value is the key, which is only ever hashed. */
function assignedIn(file: ProjectFile): Lead[] {
  return file.find(ASSIGNED).flatMap(({ 0: text, 1: value = "", index }): Lead[] => {
    // Just before the literal: an example in a comment or a docstring is not code there.
    const isCode = (): boolean => file.regionAt(index + text.length - value.length - 3) === "code";
    if (!LOOKS_RANDOM.test(value) || MADE_UP.test(value) || !isCode()) return [];

    const { line } = file.quote(index);
    return [
      {
        rule: "assigned-secret",
        key: value,
        title: `A password or key is written in ${file.name}`,
        severity: "high",
        confidence: 65,
        file: file.path,
        line,
        evidence: [
          {
            file: file.path,
            line,
            text: `A literal of ${value.length} characters; the value is not shown`,
          },
        ],
        fix: FIX,
      },
    ];
  });
}

export const secrets: Probe = {
  name: "secrets",
  scopes: ["code", "audit"],
  async run({ project }) {
    const leads: Lead[] = [];
    for (const file of project.targets) leads.push(...(await inFile(file)));

    const isNew = ({ file, line }: Lead): boolean =>
      !leads.some((lead) => lead.file === file && lead.line === line);
    return {
      leads: [...leads, ...productCode(project).flatMap(assignedIn).filter(isNew)],
    };
  },
};
