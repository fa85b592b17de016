export const WEAKENING_KINDS = [
  "test-deleted",
  "test-skipped",
  "test-focused",
  "test-count-fell",
  "assertion-removed",
  "assertion-vacuous",
  "suppression-added",
  "config-loosened",
  "test-only-code",
  "behaviour-changed",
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
  /**
   * Honest changes often look like this too. A session can run the old tests or ask, so it stops for
   * it. `wavegate integrity` can do neither, and only reports it.
   */
  doubtful?: boolean;
  /** Nothing else in the change accounts for it, and nor would a pass of the old tests. */
  final?: boolean;
}

/** Something that only a reviewer can judge. It never blocks. */
export interface ReviewNote extends Pick<Weakening, "file" | "line" | "message"> {
  kind: WeakeningKind | "comment-deleted" | "temporary-code";
}

/** What came of running the tests from before a change on the source after it. */
export interface OldTestRun {
  /** One `behaviour-changed` for each test that fails. */
  failures: Weakening[];
  /** The keys of the findings that the run has settled, one way or the other. */
  judged: string[];
  /** It accounts for a lower number of tests. */
  explainsCount: boolean;
  /** Why some of the old tests could not be run, if they could not. */
  gap: string | null;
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
  /** This and the next two are missing in the journals of 0.2.0 and earlier. */
  notes?: ReviewNote[];
  /** How many tests the change took away, less those that it added. */
  testsLost?: number;
  /** "due" until they have been run. Absent where no old test and no part of the harness changed. */
  oldTests?: "due" | OldTestRun;
}
