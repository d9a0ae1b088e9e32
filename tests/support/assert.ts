// The one module that knows which library asserts.
import assert from "node:assert/strict";
import { SonicEngineError } from "../../mod.ts";

export { assert };

export function near(actual, expected, tolerance, what = "value") {
  assert.ok(
    Math.abs(actual - expected) <= tolerance,
    `${what} is ${actual}, not ${expected} ± ${tolerance}`,
  );
}

export function below(actual, limit, what = "value") {
  assert.ok(actual < limit, `${what} is ${actual}, not below ${limit}`);
}

export function above(actual, limit, what = "value") {
  assert.ok(actual > limit, `${what} is ${actual}, not above ${limit}`);
}

/** Compares samples, and names the first that differs instead of printing them all. */
export function sameSamples(actual, expected, tolerance = 0) {
  assert.equal(actual.length, expected.length, `${actual.length} samples, not ${expected.length}`);
  for (let i = 0; i < actual.length; i++) {
    if (Math.abs(actual[i] - expected[i]) <= tolerance) continue;
    assert.fail(`sample ${i} is ${actual[i]}, not ${expected[i]}`);
  }
}

/** Expects a SonicEngineError with this code, whose message holds each of `parts`. */
export async function fails(promise, code, ...parts) {
  const error = await promise.then(() => null, (error) => error);
  assert.ok(error instanceof SonicEngineError, `expected ${code}, but got ${error}`);
  assert.equal(error.sonic.code, code, error.message);
  for (const part of parts) {
    assert.ok(error.message.includes(part), `"${error.message}" lacks "${part}"`);
  }
  return error;
}

export const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Polls until `condition` gives something. The limit is only there to end a test that has failed. */
export async function until(condition, what = String(condition)) {
  for (const deadline = Date.now() + 20_000; Date.now() < deadline; await sleep(10)) {
    const result = await condition();
    if (result) return result;
  }
  assert.fail(`gave up waiting for: ${what}`);
}
