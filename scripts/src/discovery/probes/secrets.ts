import { findSecrets } from "../../secrets/mask-secrets.ts";
import { productCode } from "../project/open-project.ts";
import type { ProjectFile } from "../project/project-file.ts";
import type { Probe, RawFinding } from "../types.ts";

const ENV_FILE = /^\.env(?:\.(?:local|dev(?:elopment)?|prod(?:uction)?|staging))*$/;
/** A line of a .env file that gives a secret itself, not a reference to one or a placeholder. */
const SECRET_SETTING =
  /^(?:export )?(?!\w*PUBLIC)(\w*(?:SECRET|PASSWORD|TOKEN|_KEY)\w*)=["']?(?![$<]|encrypted:|op:)[^\s"']{8,}/gm;
/** A literal with no spaces, given to a name that ends like a credential's. */
const ASSIGNED =
  /(?:assword|ASSWORD|[Ss]ecret|SECRET|[Aa]pi_?[Kk]ey|API_?KEY|[Tt]oken|TOKEN)["']?(?:: ?str(?:ing)?)? *(?::=|=>|[:=]) *["']([^\s"'{}<>\\]{12,200})["']/g;
/**
 * No URL, and either mixed case with letters between digits or a long hex number. Names, paths and
 * sentences are neither.
 */
const LOOKS_RANDOM =
  /^(?!.*:\/\/)(?:(?=.*[a-z])(?=.*[A-Z])(?=.*\d[A-Za-z]+\d)|(?=.*\d)[a-f\d]{32,}$)/;
const MADE_UP =
  /example|x{6}|0{8}|your[-_]|change_?me|placeholder|dummy|localhost|127\.0\.0\.1|:(?:pass(?:word)?|secret|pwd)@/i;
const FIX = "Revoke it, since git history keeps it. Then read it from the environment.";

function confidenceIn(value: string, rule: string, isOwn: boolean): number {
  if (MADE_UP.test(value)) return 40;
  if (isOwn) return 90;

  // Tests and samples generate private keys of their own, and their connection strings are rarely
  // real.
  return /privatekey|basicauth|database/.test(rule) ? 40 : 65;
}

async function inFile(file: ProjectFile): Promise<RawFinding[]> {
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
      confidence: confidenceIn(value, rule, isOwn),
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

/**
 * Secrets that no vendor's pattern matches. The value serves as the finding's key, which is safe
 * because a key is only ever hashed.
 */
function assignedIn(file: ProjectFile): RawFinding[] {
  return file.find(ASSIGNED).flatMap(({ 0: text, 1: value = "", index }): RawFinding[] => {
    if (!LOOKS_RANDOM.test(value) || MADE_UP.test(value)) return [];

    // An example in a comment or a docstring has no code just before its opening quote.
    const beforeQuote = index + text.length - value.length - 3;
    if (file.regionAt(beforeQuote) !== "code") return [];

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
    const findings: RawFinding[] = [];
    for (const file of project.targets) findings.push(...(await inFile(file)));

    const isNew = ({ file, line }: RawFinding): boolean =>
      !findings.some((finding) => finding.file === file && finding.line === line);
    const assigned = productCode(project).flatMap(assignedIn).filter(isNew);
    return { findings: [...findings, ...assigned] };
  },
};
