// Builds the requests for a runtime that knows only ndjson-stdio-v1, allowing for sonic-runtime's
// quirks.
import { failure, type SonicEngineError } from "../../api/error.ts";
import type { DeviceInfo, PlayOptions } from "../../api/playback.ts";
import type { Source } from "../../api/sources.ts";
import type { Timing } from "../../api/timing.ts";
import { locate } from "../../sources/decode/locate.ts";
import { DEFAULT_VOICE } from "../../sources/speech/voices.ts";
import { quote } from "../../support/text.ts";
import { PROTOCOL } from "../wire/protocol.ts";
import type { ChildConnection } from "./connection.ts";

/**
 * The play options that a plain runtime accepts. `loop_crossfade_ms` is accepted but ignored, as
 * the sound still loops.
 */
const KNOWN_OPTIONS: string[] = [
  "loop",
  "loop_crossfade_ms",
  "start_ms",
  "delay_start_ms",
  "fade_in_ms",
  "fade_out_ms",
  "crossfade_ms",
  "initial_volume",
  "initial_pan",
  "output_device_id",
  "owner_lease_ms",
  "interrupt_mode",
  "bus",
] satisfies (keyof PlayOptions)[];
/**
 * The time-out of speech requests is this many times the default, since `synthesize` answers only
 * when the whole text is done.
 */
const SYNTHESIS_TIMEOUT_FACTOR = 30;

export interface Loaded {
  handle: string;
  duration_ms?: number | null;
}

export class PlainRequests {
  constructor(readonly connection: ChildConnection, readonly name: string) {}

  lacks(feature: string): SonicEngineError {
    return failure(
      "method_not_found",
      `${feature} needs Sonal's own runtime. ${
        quote(this.name)
      } speaks only ${PROTOCOL}, which lacks it.`,
    );
  }

  checkOptions(options: PlayOptions): void {
    const [unknown] =
      Object.entries(options).find(([name, value]) =>
        value !== undefined && !KNOWN_OPTIONS.includes(name)
      ) ?? [];
    if (unknown) throw this.lacks(`The option ${unknown}`);
  }

  /**
   * Returns a fade's length. The protocol has no curves or start times, so a curve is ignored and
   * `at_ms` is refused.
   */
  length(timing: Timing | undefined): number | undefined {
    if (typeof timing !== "object") return timing;
    if (timing.at_ms !== undefined) throw this.lacks("at_ms");
    return timing.ms;
  }

  /**
   * Sends a slow request to the speech model. The runtime does one thing at a time, so other
   * requests wait for it.
   */
  slowly<Result>(method: string, params: object): Promise<Result> {
    return this.connection.request(
      method,
      params,
      SYNTHESIS_TIMEOUT_FACTOR * this.connection.timeoutMs,
      true,
    );
  }

  async devices(): Promise<DeviceInfo[]> {
    return (await this.connection.request<DeviceInfo[]>("list_devices")).map((
      { device_id, name, is_default },
    ) => ({ device_id, name, is_default }));
  }

  /**
   * Returns the device id to send with `play`. The runtime knows an id only once it has listed it,
   * and has no id for the default.
   */
  async deviceId(device: string): Promise<string | undefined> {
    if (device === "default") return undefined;
    const devices = await this.devices();
    return (devices.find(({ device_id }) => device_id === device) ??
      devices.find(({ name }) => name === device))?.device_id ?? device;
  }

  load(source: Source): Promise<Loaded> {
    if (source.kind === "asset") {
      // sonic-runtime only strips `file:///` from a URL, which leaves a relative, escaped path, so
      // it is sent a real path.
      const asset_ref = /^file:\//i.test(source.asset_ref)
        ? Object.values(locate(source.asset_ref))[0]
        : source.asset_ref;
      return this.connection.request("load_asset", { asset_ref });
    }
    if (source.kind !== "synthesis" || "stream" in source) {
      throw this.lacks(
        `A ${"stream" in source ? "streamed " : ""}source of kind ${quote(source.kind)}`,
      );
    }
    if (source.pronunciations) throw this.lacks("pronunciations");
    const { engine = "kokoro", voice = DEFAULT_VOICE, text, speed } = source;
    return this.slowly("synthesize", { engine, voice, text, speed });
  }
}
