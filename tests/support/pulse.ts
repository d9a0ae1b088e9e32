import { OpenALBackend, SonicEngine } from "../../mod.ts";
import { PulseServer, recordingOf } from "../../scripts/lib/pulse_server.ts";
import { current, needs } from "../../scripts/lib/testing/needs.ts";
import { assert, until } from "./assert.ts";
import { Folder } from "./files.ts";
import { RATE } from "./signals.ts";

let recordingsRead = 0;

/**
 * A virtual machine can freeze for longer than a device's buffer lasts, so a test that judges a
 * recording gets three tries. Any other test is refused them, since a retry could hide a race.
 */
export function realTimeTest(name, test) {
  async function fn(context) {
    needs("device");
    const before = recordingsRead;
    await test(context);
    assert.ok(recordingsRead > before, "This test reads no recording, so it must use Deno.test.");
  }
  Deno.test({ name, fn, retry: 2 });
}

/** Records what one sink plays. Its output goes to a file, so a blocked test cannot hold it up. */
class Recorder {
  constructor(sink, rate, path, map, server) {
    this.channels = map?.split(",").length ?? 2;
    this.path = path;
    this.rate = rate;
    Deno.writeFileSync(path, new Uint8Array());
    const script = 'file=$1; shift; exec parec "$@" >>"$file" 2>"$file.log"';
    this.child = new Deno.Command("sh", {
      args: ["-c", script, "sh", path, ...recordingOf(sink, 20, rate, map)],
      env: { PULSE_SERVER: server },
      stdin: "null",
      stderr: "null",
    }).spawn();
    this.child.status.then((status) => this.ending = status);
  }

  /** Waits for the recording to reach a length. A failure says what became of parec. */
  async reach(frames) {
    await until(() => this.frames >= frames || this.ending).catch(() => {});
    if (this.frames >= frames) return;
    const fate = this.ending
      ? `ended with ${this.ending.signal ?? this.ending.code}`
      : "still runs";
    const logs = [`${this.path}.log`, this.path.replace(/[^/]*$/, "pulseaudio.log")];
    assert.fail(
      `The recording stopped at frame ${this.frames} of ${frames}, and parec ${fate}.\n` +
        logs.map((path) => Deno.readTextFileSync(path)).join(""),
    );
  }

  get frames() {
    return Math.floor(Deno.statSync(this.path).size / 4 / this.channels);
  }

  /** Everything so far, from frame `from` on. */
  samples(from = 0) {
    recordingsRead++;
    const bytes = Deno.readFileSync(this.path), { channels } = this;
    return new Float32Array(bytes.buffer, 0, channels * Math.floor(bytes.length / 4 / channels))
      .subarray(channels * from);
  }

  /** Waits until `seconds` more have been recorded, and gives them. */
  async next(seconds) {
    const from = this.frames;
    await this.reach(from + seconds * this.rate);
    return this.samples(from).subarray(0, this.channels * Math.round(seconds * this.rate));
  }

  /** Waits for sound. */
  heard() {
    const from = this.frames;
    return until(() => this.samples(from).some(Boolean), "sound at the sink");
  }

  /** Everything, once what was on its way has arrived. */
  async all() {
    await this.next(0.4);
    return this.samples();
  }

  async stop() {
    try {
      this.child.kill();
    } catch { /* Its sink has gone. */ }
    await this.child.status;
  }
}

/**
 * OpenAL finds its server through the environment, so the runner starts each device test in a
 * process whose PULSE_SERVER names a socket that no other test uses.
 */
function ownSocket() {
  assert.ok(current.granted, "A test that needs a device must be run by scripts/test.");
  return Deno.env.get("PULSE_SERVER").replace("unix:", "");
}

/** A private PulseAudio whose sinks can be plugged, unplugged and recorded. */
export class Pulse {
  folder = new Folder();
  #modules = new Map();
  #recorders = [];
  #engines = [];
  #server;

  constructor(socket) {
    this.#server = new PulseServer(this.folder.path, socket);
    this.address = this.#server.address;
  }

  /** The first sink is the default. Gives the server, with a recorder under each sink's name. */
  static start(...sinks) {
    needs("device");
    return Pulse.#open(new Pulse(ownSocket()), sinks);
  }

  /** Starts a further server, which a child reaches with its `address` as PULSE_SERVER. */
  static startAnother(...sinks) {
    return Pulse.#open(new Pulse(), sinks);
  }

  static async #open(pulse, sinks) {
    await pulse.startServer();
    for (const sink of sinks) await pulse.plug(sink);
    return pulse;
  }

  startServer = () => this.#server.start();
  killServer = () => this.#server.kill();
  signal = (signal) => this.#server.signal(signal);
  pactl = (...args) => this.#server.pactl(...args);

  async plug(sink, { rate = RATE, map, channels = map?.split(",").length ?? 2 } = {}) {
    this.#modules.set(sink, await this.#server.addSink(sink, { rate, channels, map }));
    const recorder = this[sink] = new Recorder(
      sink,
      rate,
      this.folder.at(`${this.#recorders.length}.raw`),
      map,
      this.address,
    );
    this.#recorders.push(recorder);
    await recorder.reach(1);
  }

  async unplug(sink) {
    // First, or the server would move the recorder to another sink.
    await this[sink].stop();
    await this.pactl("unload-module", this.#modules.get(sink));
  }

  /** An engine that is disposed with the server, and the events that it has sent. */
  engine(options = {}) {
    const engine = new SonicEngine(new OpenALBackend(options));
    const events = { warning: [], underrun: [], playback_ended: [] };
    for (const name in events) engine.on(name, (data) => events[name].push(data));
    this.#engines.push(engine);
    return { engine, events };
  }

  async [Symbol.asyncDispose]() {
    for (const engine of this.#engines) await engine.dispose();
    for (const recorder of this.#recorders) await recorder.stop();
    await this.killServer();
    this.folder[Symbol.dispose]();
  }
}

export async function deviceId(engine, sink) {
  return (await engine.get_devices()).find(({ name }) => name === `Sink ${sink.toUpperCase()}`)
    .device_id;
}
