/** What one part of the soak measured, and what was wrong. */
export class Outcome {
  readonly rows: string[][] = [];
  failed = false;

  note(what: string, figure: string | number): void {
    this.rows.push([what, String(figure), ""]);
  }

  check(what: string, figure: string | number, passed: boolean): void {
    this.rows.push([what, String(figure), passed ? "ok" : "FAILED"]);
    this.failed ||= !passed;
  }

  /** A repair hides a fault that would otherwise have been heard. */
  checkRepairs(repairedSamples: unknown): void {
    this.check("Samples that were repaired", String(repairedSamples), repairedSamples === 0);
  }

  /** Memory may wobble by a tenth, or by `slack` megabytes. */
  checkFlat(what: string, early: number, late: number, slack: number): void {
    this.check(
      what,
      `${early.toFixed(1)} MB, then ${late.toFixed(1)} MB`,
      late <= Math.max(1.1 * early, early + slack),
    );
  }
}
