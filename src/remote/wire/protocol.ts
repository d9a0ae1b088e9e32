export const PROTOCOL = "ndjson-stdio-v1";

/**
 * The feature by which Sonal's runtime offers the whole of `BackendCommands`, in these methods:
 *
 * - `sonal.attach { options }` comes first, with the backend's options.
 * - `sonal.call { method, args }` runs a command. `args` is an object keyed by position, since a
 *   JSON array cannot tell undefined from null.
 * - `sonal.upload { handle, data }` adds base64 to the bytes of a `memory` or `samples` source,
 *   before its play or load.
 * - `sonal.chunk { handle, data, error }` answers the event `sonal.pull { handle }` with the next
 *   base64 of a source's stream, or null at its end.
 * - `sonal.download { handle, reader }` gives the next base64 of a loaded sound's samples. `reader`
 *   names one pass through them, which a part shorter than `PART_BYTES` ends.
 *
 * Every engine event is then sent, with its playback id as `handle`.
 */
export const EXTENSION = "sonal-backend-v1";

/**
 * Data is sent in parts of this size, which hold whole samples and fit well within one line as
 * base64.
 */
export const PART_BYTES = 1 << 20;

/** A message from a runtime that is not the response to a request. */
export interface RuntimeEvent {
  /** The event's name, such as `"playback_ended"`. */
  event: string;
  /** The event's fields, which include a `handle` if the event is about one sound. */
  data: Record<string, unknown>;
}

export function encodeLine(message: object): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(message) + "\n");
}

/** The first argument of a bundle that is started as its own runtime. */
export const AS_RUNTIME = "--as-sonal-runtime";

/**
 * The first argument of a runtime that serves a program on Node or Bun. The second is a
 * `LibrarySetup` as JSON. Such a runtime speaks only the extension, runs `module` effects, and adds:
 *
 * - `sonal.post`, whose `PackedBatch` holds commands that want no answer. A failure becomes an event.
 * - `sonal.chdir { folder }`, so that relative paths follow the program's working folder.
 * - `sonal.tap { on }`, which turns the event `sonal.mix { stereo, sample_rate }` on or off.
 * - `sonal.idle`, which is answered once all sounds and their tails have been heard.
 * - `sonal.render { frames, until_quiet, reader }`, which leaves the samples for `sonal.download`.
 * - `sonal.render_to_file { path, options }`.
 */
export const AS_LIBRARY = "--as-sonal-library";

/** Which backend a runtime makes for a program on Node or Bun. */
export interface LibrarySetup {
  offline: boolean;
  options: object;
}

/** The feature of a runtime whose sounds move only when it is asked to render. */
export const OFFLINE = "sonal-offline-v1";
