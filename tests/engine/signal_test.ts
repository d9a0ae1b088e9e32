import { assert, fails } from "../support/assert.ts";
import { asset } from "../support/files.ts";
import { steady } from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

Deno.test("a signal calls off a sound that is opening, and spares what it would replace", async () => {
  await using studio = new Studio();
  const { engine } = studio;
  const old = await engine.play(studio.source(steady(0.25, 4800)), { loop: true });
  const abort = new AbortController();
  const cancelled = Promise.withResolvers();
  const stream = new ReadableStream({
    pull: () => abort.abort("enough"),
    cancel: cancelled.resolve,
  }, { highWaterMark: 0 });
  const isReason = (reason) => reason === "enough";
  await assert.rejects(
    engine.replace_playback(old, { kind: "stream", stream }, {}, abort.signal),
    isReason,
  );
  await cancelled.promise;
  await assert.rejects(engine.play(asset("unread.wav"), {}, abort.signal), isReason);
  assert.deepEqual((await engine.list_playbacks()).map(({ playback_id }) => playback_id), [old]);
  assert.equal((await studio.render(0.2)).at(-1), 0.25);
  await fails(engine.play(asset("unread.wav"), {}, {}), "invalid_params", "signal");
});
