import { fromCStringList, toCString } from "../native/c_string.ts";
import { quietly } from "../native/quiet.ts";
import { formatOf } from "./buffer.ts";
import { ALC } from "./constants.ts";
import { deviceError, OpenALError } from "./error.ts";
import { symbols } from "./library.ts";

const integer = new Int32Array(1);

/**
 * Lists every input's name, with the default first. OpenAL has one list for the whole process, so
 * the caller must hold the device list lock.
 */
export async function captureNamesAsync(): Promise<string[]> {
  const { alcGetStringAsync } = symbols();
  return fromCStringList(
    await quietly(() => alcGetStringAsync(null, ALC.CAPTURE_DEVICE_SPECIFIER)),
  );
}

/** An open sound input, which records 32-bit floats. */
export class CaptureDevice {
  #pointer: Deno.PointerObject | null;

  private constructor(
    pointer: Deno.PointerObject,
    readonly channels: number,
    readonly al: ReturnType<typeof symbols>,
  ) {
    this.#pointer = pointer;
  }

  /** Opens the input and starts recording. OpenAL buffers up to `frames` between two reads. */
  static async start(
    name: string,
    sampleRate: number,
    channels: number,
    frames: number,
  ): Promise<CaptureDevice> {
    const al = symbols(), { alcCaptureOpenDeviceAsync, alcCaptureStart } = al;
    const cName = toCString(name), format = formatOf(channels, "float32");
    const pointer = await quietly(() =>
      alcCaptureOpenDeviceAsync(cName, sampleRate, format, frames)
    );
    if (!pointer) throw deviceError(null, `open the input ${JSON.stringify(name)}`);
    quietly(() => alcCaptureStart(pointer));
    return new CaptureDevice(pointer, channels, al);
  }

  /** False once the input has been unplugged. */
  get connected(): boolean {
    return this.#integer(ALC.CONNECTED) !== 0;
  }

  /** Returns all that has been recorded since the last call, interleaved. */
  read(): Float32Array<ArrayBuffer> {
    const frames = Math.max(0, this.#integer(ALC.CAPTURE_SAMPLES));
    const samples = new Float32Array(frames * this.channels);
    if (frames > 0) this.al.alcCaptureSamples(this.#pointer, samples, frames);
    return samples;
  }

  /** Closes the input. A second call does nothing. */
  dispose(): void {
    if (this.#pointer) this.al.alcCaptureCloseDevice(this.#pointer);
    this.#pointer = null;
  }

  #integer(name: number): number {
    if (!this.#pointer) throw new OpenALError("DISPOSED", "use the input");
    this.al.alcGetIntegerv(this.#pointer, name, 1, integer.fill(0));
    return integer[0]!;
  }
}
