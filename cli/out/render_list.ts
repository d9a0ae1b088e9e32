import { OfflineBackend } from "../../src/backends/offline_backend.ts";
import { SonicEngine } from "../../src/engine/sonic_engine.ts";
import { printable, quote } from "../../src/text.ts";
import { UsageError } from "../arguments.ts";
import { Interruption } from "../interruption.ts";
import { type PlayRequest, Queue } from "../playlist/queue.ts";
import { listTracks } from "../playlist/tracks.ts";
import { writeStatus } from "../print.ts";
import { formatTime } from "../values.ts";
import { OutFile, refuseToOverwrite } from "./out_file.ts";
import { Progress } from "./progress.ts";
import type { OutSettings } from "./settings.ts";

/** Less than the queue keeps open ahead, so that it never runs dry within a block. */
const BLOCK_SECONDS = 0.5;
/** A download with no size is either a file or a radio. One that goes on this long is a radio. */
const ENDLESS_AFTER_MS = 5000;

async function fractionDone(queue: Queue, renderedMs: number): Promise<number | null> {
  const { current, settings, tracks, engine } = queue;
  if (!current) return null;
  const byTime = settings.durationMs ? renderedMs / settings.durationMs : null;
  const { position_ms, duration_ms } = await engine.get_playback_state(current.id);
  if (settings.loop || !duration_ms) return byTime;
  return Math.max(byTime ?? 0, (current.index + position_ms / duration_ms) / tracks.length);
}

/** Renders until the list is over, and says how many milliseconds that made. */
async function render(
  queue: Queue,
  backend: OfflineBackend,
  file: OutFile,
  progress: Progress,
): Promise<number> {
  let frames = 0;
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
    const block = await backend.render_until_quiet(Math.round(BLOCK_SECONDS * backend.sample_rate));
    await file.write(block);
    frames += block.length / 2;
    const ms = 1000 * frames / backend.sample_rate;
    progress.update(ms, await fractionDone(queue, ms));
  }
  await queue.done;
  return 1000 * frames / backend.sample_rate;
}

/** Renders a list to a file, and gives the exit status. */
export async function renderList(request: PlayRequest, out: OutSettings): Promise<number> {
  const { tracks, paths } = await listTracks(request, request.settings.loop);
  await refuseToOverwrite(out.path, paths, request.operands.includes("-"));

  using interruption = new Interruption();
  await using file = await OutFile.create(out);
  const backend = new OfflineBackend({ sample_rate: out.sampleRate });
  await using engine = new SonicEngine(backend);
  using progress = new Progress();
  const say = (message: string): void => progress.say(message);
  engine.on("warning", ({ message }) => say(message));
  const queue = new Queue(engine, tracks, request.settings, { failed: say });

  const result = await Promise.race([
    render(queue, backend, file, progress).then((ms) => ({ ms })),
    interruption.status,
  ]).finally(() => queue.over = true);
  if (typeof result === "number") return result;
  if (queue.played === 0) return 1;
  await file.commit();
  progress[Symbol.dispose]();
  writeStatus(`Wrote ${printable(out.path)} (${formatTime(result.ms)})\n`);
  return Number(queue.failures > 0);
}
