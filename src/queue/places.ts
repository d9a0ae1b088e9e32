import { join, resolve } from "node:path";
import { messageOf } from "../api/error.ts";
import { LIMITS } from "../api/limits.ts";
import { isGranted } from "../support/environment.ts";
import { JobQueue } from "../support/job_queue.ts";
import { lockFile, replaceFile } from "../support/replace_file.ts";
import { quote } from "../support/text.ts";

/** Where a file, a folder or a playlist was left. */
export interface Place {
  /** The real path or the URL of what was played. */
  source: string;
  /** The position in the file, or in the list's track. */
  positionMs: number;
  /** The length of the file or the track, by which a different one of that name is told apart. */
  durationMs?: number | undefined;
  /** For a list, the real path or the URL of the track. */
  track?: string | undefined;
  /** For a list, the track's index, counted from 0. */
  index?: number | undefined;
  /** When the place was recorded, in ISO 8601. */
  savedAt: string;
}

/** A player that is quitting waits no longer than this for another process's update. */
const MAX_LOCK_WAIT_MS = 2000;

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function isPlace(value: unknown): value is Place {
  const { source, positionMs, track = "", durationMs = 0, index = 0 } = (value ?? {}) as Place;
  return typeof source === "string" && typeof track === "string" && Number.isInteger(index) &&
    [positionMs, durationMs].every((ms) => Number.isFinite(ms) && ms >= 0);
}

/** Each place has a line to itself, so a damaged file still gives those on its intact lines. */
function placesIn(text: string): Place[] {
  const whole = parsed(text);
  const values = Array.isArray(whole)
    ? whole
    : text.split("\n", 2 * LIMITS.places).map((line) => parsed(line.replace(/,\s?$/, "")));
  return values.filter(isPlace);
}

/** Writes the newest places that fit within the limits. */
function fileOf(places: Place[]): Uint8Array {
  const encoder = new TextEncoder();
  let size = "[\n]\n".length;
  const lines = places.slice(0, LIMITS.places).map((place) => `  ${JSON.stringify(place)}`)
    .filter((line) => (size += encoder.encode(line).length + 2) <= LIMITS.places_bytes);
  return encoder.encode(`[\n${lines.join(",\n")}\n]\n`);
}

/**
 * The places at which books and podcasts were left, kept in a folder's `places.json`. Several
 * processes may share the file.
 *
 * ```ts no-run
 * import { Places } from "@sonal/sonal";
 *
 * for (const { source, positionMs } of await new Places("data").list()) {
 *   console.log(source, positionMs);
 * }
 * ```
 */
export class Places {
  readonly #folder: string;
  readonly #path: string;
  readonly #jobs = new JobQueue();

  /** Creates the store. Nothing is read or written until it is used. */
  constructor(folder: string) {
    this.#folder = resolve(folder);
    this.#path = join(this.#folder, "places.json");
  }

  /** Lists the places, the newest first. There are none if Deno may not read the folder. */
  list(): Promise<Place[]> {
    return this.#jobs.run(() => this.#read()).catch((error) => this.#fail("read", error));
  }

  /**
   * Records some places, and forgets those of the sources in `finished`. Resolves once that is on
   * disk, or with false if Deno may not write to the folder. It never prompts.
   */
  update(places: Place[], finished: string[] = []): Promise<boolean> {
    const replaced = new Set([...finished, ...places.map(({ source }) => source)]);
    const isKept = ({ source }: Place): boolean => !replaced.has(source);
    return this.#jobs.run(async () => {
      if (!this.#may("read") || !this.#may("write")) return false;
      if (places.length === 0 && (await this.#read()).every(isKept)) return true;
      await Deno.mkdir(this.#folder, { recursive: true });
      const real = await Deno.realPath(this.#path).catch(() => this.#path);
      using _lock = await lockFile(real, MAX_LOCK_WAIT_MS);
      // The file is private, because a podcast's URL may hold its subscriber's key.
      await replaceFile(real, fileOf([...places, ...(await this.#read()).filter(isKept)]), 0o600);
      return true;
    }).catch((error) => this.#fail("write", error));
  }

  #may(name: "read" | "write"): boolean {
    return isGranted({ name, path: this.#folder });
  }

  async #read(): Promise<Place[]> {
    if (!this.#may("read")) return [];
    try {
      const { isFile, size } = await Deno.stat(this.#path);
      if (!isFile || size > LIMITS.places_bytes) return [];
      return placesIn(new TextDecoder().decode(await Deno.readFile(this.#path)));
    } catch (error) {
      if (error instanceof Deno.errors.NotFound) return [];
      throw error;
    }
  }

  #fail(action: string, error: unknown): never {
    const cause = messageOf(error).replace(/ \(os error.*/s, "");
    throw new Error(`Could not ${action} ${quote(this.#path)}: ${cause}`);
  }
}
