/** Runs jobs one at a time, in the order given. One that fails does not hold up the next. */
export class JobQueue {
  #last: Promise<void> = Promise.resolve();

  /** Resolves once the jobs given so far are over, however they ended. */
  get done(): Promise<void> {
    return this.#last;
  }

  run<Result>(job: () => Result | PromiseLike<Result>): Promise<Result> {
    const result = this.#last.then(job);
    this.#last = result.then(() => {}, () => {});
    return result;
  }
}
