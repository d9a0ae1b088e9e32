import { fromCString, toCString } from "../native/c_string.ts";
import { PipeWireLifeline } from "../pipewire/lifeline.ts";
import { quietly } from "../native/quiet.ts";
import { ALC } from "./constants.ts";
import { deviceError, OpenALError } from "./error.ts";
import { symbols } from "./library.ts";

const integer = new Int32Array(1);

function opened(pointer: Deno.PointerValue, name: string | undefined): Deno.PointerObject {
  if (pointer) return pointer;
  const which = name === undefined ? "the default device" : `the device ${JSON.stringify(name)}`;
  throw deviceError(null, `open ${which}`);
}

/** A sound output, or a loopback device that renders into memory. */
export class Device implements Disposable {
  #pointer: Deno.PointerObject | null;
  readonly #lifeline: PipeWireLifeline | null;
  /** @internal The contexts that must be disposed before the device. */
  readonly contexts: Set<Disposable> = new Set();

  /** @internal A loopback device's channel count, as its latest context set it. */
  loopbackChannels = 2;

  /** @internal Whether `pause` is ignored. */
  keptRunning = false;

  private constructor(
    pointer: Deno.PointerObject,
    readonly isLoopback: boolean,
    /** @internal The copy of the library that opened this device. */
    readonly al: ReturnType<typeof symbols> = symbols(),
  ) {
    this.#pointer = pointer;
    this.#lifeline = isLoopback ? null : PipeWireLifeline.open();
  }

  /** Opens the device called `name`, or the system's default. */
  static open(name?: string): Device {
    const { alcOpenDevice } = symbols();
    const cName = name === undefined ? null : toCString(name);
    return new Device(opened(quietly(() => alcOpenDevice(cName)), name), false);
  }

  /** Like {@linkcode Device.open}, without holding up this thread. */
  static async openAsync(name?: string): Promise<Device> {
    const al = symbols();
    const cName = name === undefined ? null : toCString(name);
    return new Device(opened(await quietly(() => al.alcOpenDeviceAsync(cName)), name), false, al);
  }

  /** Opens a device that needs no sound card and mixes only when `render` is called. */
  static loopback(): Device {
    const { alcLoopbackOpenDeviceSOFT } = symbols();
    return new Device(opened(quietly(() => alcLoopbackOpenDeviceSOFT(null)), "loopback"), true);
  }

  /** The `ALCdevice *`, for raw calls. */
  get pointer(): Deno.PointerObject {
    if (!this.#pointer) throw new OpenALError("DISPOSED", "use the device");
    return this.#pointer;
  }

  /** The device's full name. */
  get name(): string {
    return fromCString(this.al.alcGetString(this.pointer, ALC.ALL_DEVICES_SPECIFIER)) ?? "";
  }

  /** The `ALC_` extensions that the device supports. */
  get extensions(): string[] {
    return fromCString(this.al.alcGetString(this.pointer, ALC.EXTENSIONS))?.split(" ") ?? [];
  }

  /** Frames per second. Settled once the device has a context. */
  get sampleRate(): number {
    return this.getInteger(ALC.FREQUENCY);
  }

  /** False once the device has been unplugged, or its sound server has died. */
  get connected(): boolean {
    return this.getInteger(ALC.CONNECTED) !== 0 && !this.#lifeline?.broken;
  }

  /** Whether positioned sources are rendered for headphones. */
  get hrtf(): boolean {
    return this.getInteger(ALC.HRTF_SOFT) !== 0;
  }

  /** Reads one `ALC_` integer. */
  getInteger(name: number): number {
    const { alcGetIntegerv, alcGetError } = this.al;
    alcGetError(this.pointer);
    alcGetIntegerv(this.pointer, name, 1, integer);
    if (alcGetError(this.pointer) !== ALC.NO_ERROR) {
      throw new OpenALError("ALC_INVALID_ENUM", `read the device property ${name}`);
    }
    return integer[0]!;
  }

  /** Stops mixing, so that a silent device costs nothing. */
  pause(): void {
    if (!this.keptRunning) this.al.alcDevicePauseSOFT(this.pointer);
  }

  /** Undoes {@linkcode Device.pause}. */
  resume(): void {
    const { pointer } = this;
    if (!this.#lifeline?.broken) this.al.alcDeviceResumeSOFT(pointer);
  }

  /**
   * Mixes the next `frames` of a loopback device into `samples`, interleaved. By default it fills
   * the whole array.
   */
  render(samples: Float32Array<ArrayBuffer>, frames?: number): void {
    const pointer = this.pointer;
    if (!this.isLoopback || this.contexts.size === 0) {
      throw new OpenALError("ALC_INVALID_DEVICE", "render without a loopback device and context");
    }
    const room = samples instanceof Float32Array
      ? Math.floor(samples.length / this.loopbackChannels)
      : NaN;
    frames ??= room;
    if (!(frames >= 0 && frames <= room)) {
      throw new OpenALError("ALC_INVALID_VALUE", `render ${frames} frames into that array`);
    }
    if (frames > 0) this.al.alcRenderSamplesSOFT(pointer, samples, frames);
  }

  /** Closes the device and all that was made on it. Harmless when repeated. */
  dispose(): void {
    if (!this.#pointer) return;
    for (const context of this.contexts) context[Symbol.dispose]();
    this.al.alcCloseDevice(this.#pointer);
    this.#lifeline?.close();
    this.#pointer = null;
  }

  /** The same as `dispose`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }
}
