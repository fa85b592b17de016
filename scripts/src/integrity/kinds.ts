export const WEAKENING_KINDS = [
  "test-deleted",
  "test-skipped",
  "test-focused",
  "test-count-fell",
  "assertion-removed",
  "assertion-vacuous",
  "suppression-added",
  "config-loosened",
] as const;

export type WeakeningKind = (typeof WEAKENING_KINDS)[number];

/** A change that makes a check easier to pass. */
export interface Weakening {
  kind: WeakeningKind;
  /** Empty for `test-count-fell`, which concerns a whole check. */
  file: string;
  line: number | null;
  message: string;
  /** Identifies the finding, and stays the same when its lines move. */
  key: string;
}

/**
 * An assertion whose expected value changed along with the code. Only a reviewer can tell whether
 * the new value is right.
 */
export interface ChangedExpectation {
  file: string;
  line: number;
  before: string;
  after: string;
}

/** An added `SPEC_DEVIATION:` comment. */
export interface Deviation {
  file: string;
  line: number;
  text: string;
}

export interface IntegrityReport {
  findings: Weakening[];
  changedExpectations: ChangedExpectation[];
  deviations: Deviation[];
}
