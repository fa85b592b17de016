export const REVIEW_SEVERITIES = ["critical", "high", "medium", "low"] as const;
type ReviewSeverity = (typeof REVIEW_SEVERITIES)[number];

export interface ReviewFinding {
  severity: ReviewSeverity;
  /** From 0 to 100. */
  confidence: number;
  file: string;
  line: number;
  dimension: string | null;
  message: string;
  fix: string | null;
}

/** A `says` criterion, as a reviewer is given it. */
interface Statement {
  /** `<task>#<n>`. */
  id: string;
  task: string;
  says: string;
}

export interface CriterionVerdict extends Statement {
  met: boolean;
  evidence: string;
}

/** A reviewer's report after validation, without its unusable findings. */
export interface Review {
  verdicts: CriterionVerdict[];
  findings: ReviewFinding[];
  /**
   * How many findings were dropped for low confidence, or for naming a line that does not exist.
   */
  dropped: number;
  alignment: "aligned" | "drift" | "mismatch" | "unavailable" | null;
}

/** What one reviewer is asked to do. */
export interface ReviewAssignment {
  round: number;
  /** `contrary` argues against a panel that approved; `design` compares the UI with its design. */
  stance: "judge" | "contrary" | "design";
  statements: Statement[];
}

export const isBlocking = ({ severity }: ReviewFinding): boolean =>
  severity === "critical" || severity === "high";

export const describeFinding = ({ severity, file, line, message }: ReviewFinding): string =>
  `${file}:${line} (${severity}) ${message}`;
