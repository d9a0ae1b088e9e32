import { loadOpenAL } from "../../ffi/openal/library.ts";
import { OpenALBackend, SonicEngine } from "../../mod.ts";
import { PulseServer, recordingOf } from "../../scripts/lib/pulse_server.ts";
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
    const before = recordingsRead;
    await test(context);
    assert.ok(recordingsRead > before, "This test reads no recording, so it must use Deno.test.");
  }
  Deno.test({ name, fn, retry: 2 });
}

/** Records what one sink plays. Its output goes to a file, so a blocked test cannot hold it up. */
class Recorder {
  constructor(sink, rate, path, map) {
    this.channels = map?.split(",").length ?? 2;
    this.path = path;
    this.rate = rate;
    Deno.writeFileSync(path, new Uint8Array());
    const script = 'file=$1; shift; exec parec "$@" >>"$file"';
    this.child = new Deno.Command("sh", {
      args: ["-c", script, "sh", path, ...recordingOf(sink, 20, rate, map)],
      stdin: "null",
      stderr: "null",
    }).spawn();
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
    await until(() => this.frames >= from + seconds * this.rate);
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
 * OpenAL picks its sound system when it is first used, which an earlier test may have done with no
 * server running. A copy of the library starts afresh.
 */
function copyOfOpenAL(folder) {
  loadOpenAL();
  const loaded = Deno.readTextFileSync("/proc/self/maps").match(/\/\S*\/libopenal\.so\S*$/m)[0];
  return folder.write("fresh-openal.so", Deno.readFileSync(loaded));
}

/** A private PulseAudio whose sinks can be plugged, unplugged and recorded. */
export class Pulse {
  folder = new Folder();
  #modules = new Map();
  #recorders = [];
  #engines = [];
  #saved = Deno.env.toObject();
  #server = new PulseServer(this.folder.path);

  /** The first sink is the default. Gives the server, with a recorder under each sink's name. */
  static async start(...sinks) {
    const pulse = new Pulse();
    Deno.env.set("PULSE_SERVER", pulse.#server.address);
    Deno.env.set("SONAL_OPENAL_PATH", copyOfOpenAL(pulse.folder));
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
    );
    this.#recorders.push(recorder);
    await until(() => recorder.frames > 0);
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
    for (const name of ["PULSE_SERVER", "SONAL_OPENAL_PATH"]) {
      if (this.#saved[name]) Deno.env.set(name, this.#saved[name]);
      else Deno.env.delete(name);
    }
    this.folder[Symbol.dispose]();
  }
}

export async function deviceId(engine, sink) {
  return (await engine.get_devices()).find(({ name }) => name === `Sink ${sink.toUpperCase()}`)
    .device_id;
}
