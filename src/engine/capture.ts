import type { CaptureOptions } from "../api/sources.ts";
import type { EngineCore } from "./engine_core.ts";

/** Starts recording at once. The backend holds the unread samples, and limits how many. */
export function captureStream(
  core: EngineCore,
  options: CaptureOptions,
): ReadableStream<Float32Array> {
  const id = crypto.randomUUID();
  let cancelled = false;
  return new ReadableStream<Float32Array>({
    start: () => core.call("open_capture", id, options),
    async pull(controller) {
      const chunk = await core.call("read_capture", id).catch((error) =>
        core.disposed ? null : Promise.reject(error)
      );
      if (cancelled) return;
      if (chunk) controller.enqueue(chunk);
      else controller.close();
    },
    async cancel() {
      cancelled = true;
      await core.call("close_capture", id).catch(() => {});
    },
  }, { highWaterMark: 0 });
}
