// Private sound servers of each kind, which can be started, killed and frozen.
import { Running, sleep } from "./processes.ts";
import { PulseServer, recordingOf } from "./pulse_server.ts";
import { needs } from "./testing/needs.ts";

export const SERVER_KINDS = ["pulseaudio", "pipewire-pulse", "pipewire", "jack"] as const;
export type ServerKind = typeof SERVER_KINDS[number];

const START_ATTEMPTS = 500;

function pipeWireSink(name: string): string {
  return `context.objects = [{
    factory = adapter
    args = {
      factory.name = support.null-audio-sink, media.class = Audio/Sink, audio.position = [FL FR]
      node.name = ${name}, node.description = "Sink ${name.toUpperCase()}"
    }
  }]`;
}

/** A server that starts with one sink, whose files are in `folder`. */
export class PrivateServer implements AsyncDisposable {
  /** What a program needs in order to find this server and no other. */
  readonly env: Record<string, string>;
  readonly #pulse: PulseServer;
  #daemons: Running[] = [];
  #sink = "";

  constructor(readonly kind: ServerKind, readonly folder: string) {
    needs("device");
    this.#pulse = new PulseServer(folder);
    this.env = {
      HOME: folder,
      XDG_RUNTIME_DIR: folder,
      XDG_CONFIG_HOME: folder,
      XDG_STATE_HOME: folder,
      DBUS_SESSION_BUS_ADDRESS: `unix:path=${folder}/bus`,
      PULSE_SERVER: kind === "pulseaudio" ? this.#pulse.address : `unix:${folder}/pulse/native`,
      JACK_DEFAULT_SERVER: `sonal${Deno.pid}`,
      JACK_NO_AUDIO_RESERVATION: "1",
      ALSA_CONFIG_PATH: "/dev/null",
      ALSOFT_DRIVERS: `${kind === "pipewire" || kind === "jack" ? kind : "pulse"},alsa`,
    };
  }

  /** Resolves once its sink is there. The sink `a` is the device "Sink A", except on JACK. */
  async start(sink: string): Promise<void> {
    this.#sink = sink;
    if (this.kind === "pulseaudio") {
      await this.#pulse.start();
      return void await this.#pulse.addSink(sink);
    }
    if (this.kind === "jack") {
      this.#spawn("jackd", "--no-realtime", "-d", "dummy", "-r", "48000", "-p", "2048");
      return await this.#awaitOutput(["jack_lsp"], /playback/);
    }
    const settings = `${this.folder}/pipewire/pipewire.conf.d`;
    await Deno.mkdir(settings, { recursive: true });
    await Deno.writeTextFile(`${settings}/sink.conf`, pipeWireSink(sink));
    this.#spawn("pipewire");
    this.#spawn("dbus-daemon", "--session", `--address=${this.env.DBUS_SESSION_BUS_ADDRESS}`);
    await this.#awaitOutput(["pw-cli", "info", "0"], /Core/);
    this.#spawn("wireplumber");
    await this.#startPulseLayer();
  }

  /** Restarts pipewire-pulse, and leaves PipeWire running. */
  async restartPulseLayer(): Promise<void> {
    await this.#daemons.pop()![Symbol.asyncDispose]();
    await this.#startPulseLayer();
  }

  async #startPulseLayer(): Promise<void> {
    this.#spawn("pipewire-pulse");
    await this.#awaitOutput(["pactl", "get-default-sink"], new RegExp(`^${this.#sink}$`, "m"));
  }

  /** Adds a sink, and gives a function that unplugs it. */
  plugSink(name: string): Promise<() => Promise<string>> {
    return this.#load(
      "module-null-sink",
      `sink_name=${name}`,
      this.kind === "pulseaudio" ? "norewinds=1" : "",
      `sink_properties="device.description='Sink ${name.toUpperCase()}'"`,
    );
  }

  /** Adds the input "Mic A", which hears the sink `a`, and gives a function that unplugs it. */
  plugMicrophone(sink: string): Promise<() => Promise<string>> {
    return this.#load(
      "module-remap-source",
      `source_name=mic_${sink} master=${sink}.monitor`,
      `source_properties="device.description='Mic ${sink.toUpperCase()}'"`,
    );
  }

  async #load(...module: string[]): Promise<() => Promise<string>> {
    const index = (await this.pactl("load-module", ...module)).trim();
    if (!index) throw new Error(`${this.kind} did not load ${module[0]}.`);
    return () => this.pactl("unload-module", index);
  }

  pactl(...args: string[]): Promise<string> {
    return this.#output(["pactl", ...args]);
  }

  async kill(): Promise<void> {
    await this.#pulse.kill();
    await Promise.all(this.#daemons.splice(0).map((daemon) => daemon[Symbol.asyncDispose]()));
  }

  signal(signal: "SIGSTOP" | "SIGCONT"): void {
    this.#pulse.signal(signal);
    for (const { child } of this.#daemons) child.kill(signal);
  }

  /** Whether a sink plays anything but silence, in the time that it listens for. */
  async sounding(sink: string = this.#sink, listenMs = 400): Promise<boolean> {
    if (this.kind !== "jack") {
      await using recorder = new Running(["parec", ...recordingOf(sink, 20)], {
        env: this.env,
        stdout: "piped",
      });
      const timer = setTimeout(() => recorder[Symbol.asyncDispose](), listenMs);
      let heard = false;
      for await (const chunk of recorder.child.stdout) if ((heard = chunk.some(Boolean))) break;
      clearTimeout(timer);
      return heard;
    }
    const port = /^system:playback_1\n +(\S+)/m.exec(await this.#output(["jack_lsp", "-c"]))?.[1];
    if (!port) return false;
    const file = `${this.folder}/jack.wav`;
    await this.#output(["jack_rec", "-f", file, "-d", "1", port]);
    return (await Deno.readFile(file).catch(() => new Uint8Array())).subarray(100).some(Boolean);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.kill();
  }

  #spawn(...command: string[]): void {
    this.#daemons.push(new Running(command, { env: this.env }));
  }

  async #output([program, ...args]: string[]): Promise<string> {
    const { stdout } = await new Deno.Command(program!, { args, env: this.env }).output();
    return new TextDecoder().decode(stdout);
  }

  async #awaitOutput(command: string[], wanted: RegExp): Promise<void> {
    for (let attempt = 0; !wanted.test(await this.#output(command)); attempt++) {
      if (attempt === START_ATTEMPTS) throw new Error(`${this.kind} did not start.`);
      await sleep(0.02);
    }
  }
}
