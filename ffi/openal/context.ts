import { fromCString } from "../native/c_string.ts";
import { quietly } from "../native/quiet.ts";
import { AL, ALC } from "./constants.ts";
import type { Device } from "./device.ts";
import { checkAL, deviceError, finite, OpenALError, selectLibrary } from "./error.ts";
import type { symbols } from "./library.ts";
import { Listener } from "./listener.ts";

/** The settings to request for a new context. OpenAL chooses any that are left out. */
export interface ContextOptions {
  /** Frames per second. A loopback device defaults to 48000. */
  sampleRate?: number;
  /** For a loopback device: 2, the default, or 4, 6 or 8, in WAV's order. */
  channels?: number;
  /**
   * Mix blocks per second. OpenAL Soft ignores it, and takes `period_size` from its configuration.
   */
  refresh?: number;
  /** Whether to render positioned sources for headphones. */
  hrtf?: boolean;
  /** Whether OpenAL's own output limiter runs. */
  limiter?: boolean;
  /** How many sources can exist at once. */
  sources?: number;
  /** How many effect slots one source can feed. */
  sends?: number;
}

const LOOPBACK_FORMATS: Record<number, number> = {
  2: ALC.STEREO_SOFT,
  4: ALC.QUAD_SOFT,
  6: ALC.SURROUND_5_1_SOFT,
  8: ALC.SURROUND_7_1_SOFT,
};

function attributes(device: Device, options: ContextOptions): Int32Array<ArrayBuffer> {
  const loopback = device.isLoopback;
  const pairs: [number, number | boolean | undefined][] = [
    [ALC.FREQUENCY, options.sampleRate ?? (loopback ? 48000 : undefined)],
    [
      ALC.FORMAT_CHANNELS_SOFT,
      loopback ? LOOPBACK_FORMATS[options.channels ?? 2] ?? NaN : undefined,
    ],
    [ALC.FORMAT_TYPE_SOFT, loopback ? ALC.FLOAT_SOFT : undefined],
    [ALC.REFRESH, options.refresh],
    [ALC.HRTF_SOFT, options.hrtf],
    [ALC.OUTPUT_LIMITER_SOFT, options.limiter],
    [ALC.MONO_SOURCES, options.sources],
    [ALC.MAX_AUXILIARY_SENDS, options.sends],
  ];
  const list: number[] = [];
  for (const [name, value] of pairs) {
    if (value === undefined) continue;
    // OpenAL sizes allocations from these without checking them.
    if (!(Number(value) >= 0 && Number(value) <= 1_000_000)) {
      throw new OpenALError("ALC_INVALID_VALUE", `create a context with the value ${value}`);
    }
    list.push(name, Number(value));
  }
  return new Int32Array([...list, 0]);
}

// This thread's current context. Contexts are made current per thread, so engines on other threads
// are never disturbed.
let current: Context | null = null;

/** One scene on a device: a listener and its sources. */
export class Context implements Disposable {
  #pointer: Deno.PointerObject | null;
  /** @internal The objects that must be disposed before the context. */
  readonly resources: Set<{ kind: string; dispose(): void }> = new Set();
  /** Where this scene is heard from. */
  readonly listener: Listener = new Listener(this);

  private constructor(readonly device: Device, pointer: Deno.PointerValue) {
    if (!pointer) throw deviceError(device.pointer, "create a context", device.al);
    this.#pointer = pointer;
    device.contexts.add(this);
  }

  /** Creates a context, which starts the device. */
  static create(device: Device, options: ContextOptions = {}): Context {
    const list = attributes(device, options);
    const context = new Context(
      device,
      quietly(() => device.al.alcCreateContext(device.pointer, list)),
    );
    device.loopbackChannels = options.channels ?? 2;
    return context;
  }

  /**
   * @internal Like `create`, without blocking this thread. The caller must not dispose the device
   * meanwhile.
   */
  static async createAsync(device: Device, options: ContextOptions = {}): Promise<Context> {
    const list = attributes(device, options);
    const { alcCreateContextAsync } = device.al;
    return new Context(device, await quietly(() => alcCreateContextAsync(device.pointer, list)));
  }

  /** The `ALCcontext *`, for raw calls. */
  get pointer(): Deno.PointerObject {
    if (!this.#pointer) throw new OpenALError("DISPOSED", "use the context");
    return this.#pointer;
  }

  /** Directs this thread's raw calls at this context. The classes do so by themselves. */
  makeCurrent(): ReturnType<typeof symbols> {
    const { al } = this.device;
    if (current !== this) {
      if (!al.alcSetThreadContext(this.pointer)) throw deviceError(null, "select the context", al);
      selectLibrary(al);
      current = this;
    }
    return al;
  }

  /** OpenAL's version string, such as "1.1 ALSOFT 1.24.3". */
  get version(): string {
    return fromCString(this.makeCurrent().alGetString(AL.VERSION)) ?? "";
  }

  /** The `AL_` extensions that the context supports. */
  get extensions(): string[] {
    return fromCString(this.makeCurrent().alGetString(AL.EXTENSIONS))?.split(" ") ?? [];
  }

  /** The resamplers' names, by index. Indexes differ between versions. */
  get resamplers(): string[] {
    const al = this.makeCurrent();
    return Array.from(
      { length: al.alGetInteger(AL.NUM_RESAMPLERS_SOFT) },
      (_, index) => fromCString(al.alGetStringiSOFT(AL.RESAMPLER_NAME_SOFT, index)) ?? "",
    );
  }

  /** Chooses how level falls with distance: one of the `AL.*_DISTANCE*` constants. */
  setDistanceModel(model: number): void {
    this.makeCurrent().alDistanceModel(model);
    checkAL("set the distance model");
  }

  /** Scales the Doppler effect (0 turns it off), and sets the speed of sound in units a second. */
  setDoppler(factor: number, speedOfSound = 343.3): void {
    const al = this.makeCurrent();
    al.alDopplerFactor(finite(factor));
    al.alSpeedOfSound(finite(speedOfSound));
    checkAL("set the Doppler effect");
  }

  /** Destroys the context and all that was made in it. Harmless when repeated. */
  dispose(): void {
    if (!this.#pointer) return;
    // Sources hold buffers and slots, and OpenAL refuses to delete what is held.
    const holdersFirst = [...this.resources].sort((a, b) =>
      Number(b.kind === "source") - Number(a.kind === "source")
    );
    for (const resource of holdersFirst) resource.dispose();
    const { al } = this.device;
    if (current === this) {
      al.alcSetThreadContext(null);
      current = null;
    }
    al.alcDestroyContext(this.#pointer);
    this.#pointer = null;
    this.device.contexts.delete(this);
  }

  /** The same as `dispose`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }
}
