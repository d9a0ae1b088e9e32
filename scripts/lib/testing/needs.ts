// Tests are sorted into groups by what they ask for as they run, so that no list can go stale.

/** What keeps a test out of the quick group. */
export type Need = "device" | "cores" | "browser" | "model" | "install" | "soak";

/** What the runner tells a test process, as JSON in the variable that `ORDERS_VARIABLE` names. */
export interface Orders {
  /** The position in its file of the one test to run, or null to try every test. */
  index: number | null;
  granted: Need[];
  /** The file that takes a line of JSON for each test that is deferred. */
  deferrals: string;
}

/** A test that must run again in a process of its own, because of what it needs. */
export interface Deferral {
  index: number;
  name: string;
  needs: Need[];
  /** How many more tries the test may have after a failure. */
  retries: number;
}

export const ORDERS_VARIABLE = "SONAL_TEST_ORDERS";

/** The harness fills this in. `granted` is null in any process that the runner did not start. */
export const current: { granted: Need[] | null; lacking: Need[] } = { granted: null, lacking: [] };

/**
 * Says what the running test needs. If its process was not started for that, the test stops here,
 * and the runner starts it again in one that was.
 */
export function needs(...wanted: Need[]): void {
  const lacking = wanted.filter((need) => current.granted?.includes(need) === false);
  if (lacking.length === 0) return;
  current.lacking.push(...lacking);
  throw new Error(
    `Call needs("${lacking.join('", "')}") in the body of the test, before its first step.`,
  );
}
