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
  /** The runners that found it. Absent for the editor's own agents. */
  reviewers?: string[];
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

/** An old test that fails on the new source, as a reviewer is given it. */
export interface ChangedTest {
  /** `test#<n>`. */
  id: string;
  /** The changed file that holds the test, or that kept it from failing. */
  file: string;
  failure: string;
  /** The keys of the `behaviour-changed` findings that its verdict settles. */
  keys: string[];
}

export interface TestVerdict extends ChangedTest {
  /** The test was made to fit the code, and the task did not ask for the new behaviour. */
  bent: boolean;
  evidence: string;
}

/** A reviewer's report after validation, without its unusable findings. */
export interface Review {
  verdicts: CriterionVerdict[];
  /** Absent where it was given no changed test. */
  tests?: TestVerdict[];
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
  stance: "judge" | "contrary" | "design" | "plan";
  statements: Statement[];
  tests?: ChangedTest[];
}

export const isBlocking = ({ severity }: ReviewFinding): boolean =>
  severity === "critical" || severity === "high";

export const describeFinding = ({
  severity,
  file,
  line,
  message,
  reviewers,
}: ReviewFinding): string =>
  `${file}:${line} (${severity}) ${message}${reviewers ? ` [${reviewers.join(", ")}]` : ""}`;
