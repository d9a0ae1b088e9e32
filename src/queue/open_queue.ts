import { failure, type SonicError } from "../api/error.ts";
import { printable } from "../support/text.ts";
import { Queue } from "./queue.ts";
import { TrackList } from "./tracks.ts";
import type { QueueEngine, QueueListener, QueueSettings } from "./types.ts";

/** The settings and the callbacks of {@linkcode openQueue}. */
export interface QueueOptions extends QueueSettings, Partial<QueueListener> {}

/** Prints a problem that no callback took, so that a silence is never left unexplained. */
function report(message: string): void {
  // deno-lint-ignore no-console
  console.warn("%s", `sonal: ${printable(message)}`);
}

/**
 * Plays files, folders, playlists and URLs in order, with no gap. It resolves once the first track
 * has begun, and rejects with the first error if none can. Later failures are skipped.
 *
 * ```ts
 * import { openQueue, Places, SonicEngine } from "@sonal/sonal";
 *
 * await using engine = new SonicEngine();
 * await using queue = await openQueue(engine, ["talk.mp3", "song.flac"], {
 *   places: new Places("data"),
 *   resume: true,
 *   began: ({ label }) => console.log(label),
 * });
 * await queue.done;
 * ```
 */
export async function openQueue(
  engine: QueueEngine,
  sources: string | string[],
  options: QueueOptions = {},
): Promise<Queue> {
  const references = [sources].flat(), { warned = report } = options;
  if (references.length === 0 || references.some((each) => typeof each !== "string")) {
    throw failure("invalid_params", "openQueue: sources must be a path, a URL or a list of them.");
  }
  const list = new TrackList({ warn: warned });
  for (const reference of references) await list.add(reference);

  const { failed = ({ message }: SonicError) => report(message) } = options;
  let first: SonicError | undefined, hasBegun = false;
  const queue = new Queue(engine, list.tracks, { source: references.join("\n"), ...options }, {
    ...options,
    warned,
    failed: (error) => (first ??= error, failed(error)),
    began: (track) => (hasBegun = true, options.began?.(track)),
  });
  await queue.settled();
  if (queue.over) await queue.done;
  if (first && !hasBegun) throw failure(first.code, first.message);
  return queue;
}
