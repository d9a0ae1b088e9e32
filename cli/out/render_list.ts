import { ENDLESS_AFTER_MS } from "../../src/backends/file/endings.ts";
import type { SonicError } from "../../src/api/error.ts";
import { Queue } from "../../src/queue/queue.ts";
import { quote } from "../../src/support/text.ts";
import { UsageError } from "../flags/arguments.ts";
import { listInputs, type PlayRequest } from "../play/inputs.ts";
import { refuseToOverwrite } from "./overwrite.ts";
import type { OutSettings } from "../../src/backends/file/formats.ts";
import { type Rendering, toFile } from "./to_file.ts";

async function fractionDone(queue: Queue, renderedMs: number): Promise<number | null> {
  const { current, settings, tracks, engine } = queue;
  if (!current) return null;
  const byTime = settings.durationMs ? renderedMs / settings.durationMs : null;
  const { position_ms, duration_ms } = await engine.get_playback_state(current.id);
  if (settings.loop || !duration_ms) return byTime;
  return Math.max(byTime ?? 0, (current.index + position_ms / duration_ms) / tracks.length);
}

async function render(queue: Queue, rendering: Rendering): Promise<void> {
  let liveSince = performance.now();
  for (await queue.settled(); !queue.over; await queue.settled()) {
    if (!queue.current?.state.live || queue.settings.durationMs !== undefined) {
      liveSince = performance.now();
    }
    if (performance.now() - liveSince > ENDLESS_AFTER_MS) {
      throw new UsageError(
        `${quote(queue.current!.label)} seems to be endless, so --out needs --duration.`,
      );
    }
    await rendering.step();
    rendering.progress.update(rendering.ms, await fractionDone(queue, rendering.ms));
  }
  await queue.done;
}

/** Renders a list to a file, and gives the exit status. */
export async function renderList(request: PlayRequest, out: OutSettings): Promise<number> {
  const { tracks, paths } = await listInputs(request);
  await refuseToOverwrite(out.path, paths, request.operands.includes("-"));

  return await toFile(out, async (rendering) => {
    if (request.equaliser) await rendering.engine.set_chain("master", request.equaliser);
    await rendering.engine.set_volume("master", request.volume);
    const failed = ({ message }: SonicError): void => rendering.progress.say(message);
    const queue = new Queue(rendering.engine, tracks, { ...request.settings, chapters: false }, {
      failed,
    });
    await render(queue, rendering).finally(() => queue.over = true);
    return queue.played === 0 ? null : Number(queue.failures > 0);
  });
}
