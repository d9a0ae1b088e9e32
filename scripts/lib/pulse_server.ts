import { needs } from "./testing/needs.ts";

const RATE = 48000;
const START_ATTEMPTS = 500;

/** A private PulseAudio in `folder`, whose sinks need no sound card and can be recorded. */
export class PulseServer {
  /** The value for PULSE_SERVER. */
  readonly address: string;
  #child: Deno.ChildProcess | null = null;

  constructor(readonly folder: string, readonly socket = `${folder}/socket`) {
    this.address = `unix:${socket}`;
  }

  /**
   * PulseAudio 16 now and then aborts in `memblock_replace_import` when a client that shares memory
   * with it leaves. So samples go through the socket, unless a measurement asks for `sharedMemory`.
   */
  async start({ sharedMemory = false } = {}): Promise<void> {
    needs("device");
    const { folder, socket } = this;
    this.#child = new Deno.Command("pulseaudio", {
      args: [
        "-n",
        "--daemonize=no",
        "--exit-idle-time=-1",
        "--use-pid-file=no",
        `--disable-shm=${!sharedMemory}`,
        `--log-target=file:${folder}/pulseaudio.log`,
        "-L",
        `module-native-protocol-unix socket=${socket} auth-anonymous=1`,
      ],
      env: { HOME: folder, XDG_RUNTIME_DIR: folder, XDG_CONFIG_HOME: folder },
      stdin: "null",
      stdout: "null",
      stderr: "null",
    }).spawn();
    for (let attempt = 1;; attempt++) {
      try {
        return void await this.pactl("info");
      } catch (error) {
        if (attempt === START_ATTEMPTS) throw error;
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
    }
  }

  async kill(): Promise<void> {
    try {
      this.#child?.kill("SIGKILL");
    } catch { /* It has died by itself. */ }
    await this.#child?.status;
    this.#child = null;
  }

  signal(signal: Deno.Signal): void {
    this.#child?.kill(signal);
  }

  async pactl(...args: string[]): Promise<string> {
    const { success, stdout, stderr } = await new Deno.Command("pactl", {
      args,
      env: { LC_ALL: "C", PULSE_SERVER: this.address },
    }).output();
    if (!success) throw new Error(`pactl ${args[0]}: ${new TextDecoder().decode(stderr)}`);
    return new TextDecoder().decode(stdout).trim();
  }

  /** The sink `a` is the device "Sink A". Gives the module's number, which unloads it. */
  addSink(name: string, { rate = RATE, channels = 2, map = "" } = {}): Promise<string> {
    return this.pactl(
      "load-module",
      "module-null-sink",
      // A sink that rewinds would overwrite what has been recorded, and would idle 2 s at a time.
      `sink_name=${name} format=float32le rate=${rate} channels=${channels} norewinds=1`,
      map && `channel_map=${map}`,
      `sink_properties="device.description='Sink ${name.toUpperCase()}'"`,
    );
  }
}

/** The arguments with which `parec` gives what a sink plays, as floats for the speakers in `map`. */
export function recordingOf(
  sink: string,
  latencyMs: number,
  rate = RATE,
  map = "front-left,front-right",
): string[] {
  return [
    `--device=${sink}.monitor`,
    "--format=float32le",
    `--rate=${rate}`,
    `--channels=${map.split(",").length}`,
    `--channel-map=${map}`,
    `--latency-msec=${latencyMs}`,
    "--raw",
  ];
}
