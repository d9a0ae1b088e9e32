// Puts a real `sonal serve` through what a sound server can do to it.
import { Running, sleep, sonal } from "./processes.ts";
import { Served } from "./served.ts";
import { PrivateServer, type ServerKind } from "./sound_servers.ts";

const PATIENCE_SECONDS = 20;
/** Long enough for a silent device to be paused, at any latency but the lowest. */
const REST_SECONDS = 3;
const NOISE = { kind: "generator", sound: "pink-noise" };
const WAV_HEADER_MAX = 1024;
const LEAK_WATCH_MS = 1200;

/** What was waited for, and the seconds that it took. */
export type Timings = [what: string, seconds: number][];

function environmentFor(server: PrivateServer): Record<string, string> {
  const { HOME: _, ...env } = server.env;
  // Without the layer that speaks for PipeWire, Sonal has nothing to ask whether it is frozen.
  if (server.kind === "pipewire") env.PULSE_SERVER = "unix:/nonexistent";
  return env;
}

async function timeUntil(
  what: string,
  check: () => boolean | Promise<boolean>,
  served: Served,
): Promise<Timings[number]> {
  const began = performance.now();
  while (!await check()) {
    if (performance.now() - began > 1000 * PATIENCE_SECONDS) {
      const health = await served.ask("engine/get_health", {}),
        { error } = await served.ask("state");
      throw new Error(`Sonal never ${what}. It says ${JSON.stringify([health.problems, error])}.`);
    }
    await sleep(0.05);
  }
  return [what, (performance.now() - began) / 1000];
}

/**
 * Throws if Sonal stays silent, fails to say why it is, or goes on saying so afterwards. Each start
 * of the server brings a sink of another name.
 */
export async function surviveOutages(kind: ServerKind, folder: string): Promise<Timings> {
  await using server = new PrivateServer(kind, folder);
  await using served = await Served.start(folder, [], environmentFor(server));
  const timings: Timings = [];
  const report = async (): Promise<{ degraded: boolean; error: unknown }> => ({
    degraded: (await served.ask("engine/get_health", {})).status === "degraded",
    error: (await served.ask("state")).error,
  });
  const waitFor = async (what: string, check: () => Promise<boolean>): Promise<void> => {
    timings.push(await timeUntil(what, check, served));
  };
  const noticed = (event: string): Promise<void> =>
    waitFor(
      `said why after ${event}`,
      () => report().then(({ degraded, error }) => degraded && !!error),
    );
  const cleared = (): Promise<void> =>
    waitFor("cleared the error", () => report().then(({ degraded, error }) => !degraded && !error));
  const recovered = async (event: string): Promise<void> => {
    await waitFor(`played after ${event}`, () => server.sounding());
    await cleared();
    // So that the next outage meets a stream that is well under way.
    await sleep(1);
  };

  await served.ask("layers/add", { soundId: "pink-noise" });
  await server.start("a");
  await recovered("a late start");

  await server.kill();
  await noticed("a crash");
  await server.start("b");
  await recovered("a restart");

  server.signal("SIGSTOP");
  await noticed("a freeze");
  await served.ask("layers/add", { soundId: "brown-noise" });
  server.signal("SIGCONT");
  await recovered("a thaw");

  server.signal("SIGSTOP");
  await noticed("a second freeze");
  await server.kill();
  await server.start("c");
  await recovered("a restart of the frozen server");
  return timings;
}

/**
 * Throws if a pinned output or an input moves to another device when its own is unplugged, or if
 * Sonal does not report the loss. JACK's devices cannot be unplugged.
 */
export async function surviveUnplugging(kind: ServerKind, folder: string): Promise<Timings> {
  await using server = new PrivateServer(kind, folder);
  await server.start("a");
  const unplugSink = await server.plugSink("b");
  await server.plugSink("c");
  await server.plugMicrophone("b");
  const unplugMicrophone = await server.plugMicrophone("c");
  await server.pactl("set-default-sink", "a");
  await server.pactl("set-default-source", "mic_b");
  const env = environmentFor(server);
  await using served = await Served.start(folder, [], env);
  const timings: Timings = [];
  const waitFor = async (what: string, check: () => boolean | Promise<boolean>): Promise<void> => {
    timings.push(await timeUntil(what, check, served));
  };
  await served.ask("engine/play", {
    source: NOISE,
    options: { output_device_id: "Sink B" },
  });
  await waitFor("played on a pinned output", () => server.sounding("b"));

  // Mic C is silent, so any sound in its recording has come from the default input, Mic B.
  await using recorder = new Running(sonal("record", "-", "--device", "Mic C"), {
    env,
    stdout: "piped",
    stderr: "piped",
  });
  let bytes = 0, strayed = false, message: string | undefined;
  recorder.child.stdout.pipeTo(
    new WritableStream({
      write(chunk): void {
        strayed ||= chunk.subarray(Math.max(0, WAV_HEADER_MAX - bytes)).some(Boolean);
        bytes += chunk.length;
      },
    }),
  ).then(async () => message = await new Response(recorder.child.stderr).text());
  await waitFor("recorded a microphone", () => bytes > WAV_HEADER_MAX);
  await unplugMicrophone();
  await waitFor("ended the recording after its unplugging", () => strayed || message !== undefined);
  const faults: string[] = [];
  if (strayed) faults.push("Sonal recorded another microphone in place of the unplugged one.");
  else if (!message!.includes('"Mic C" has gone')) faults.push(`The recorder said: ${message}`);
  await recorder[Symbol.asyncDispose]();

  const leak = server.sounding("a", LEAK_WATCH_MS);
  await timeUntil(
    "had a recorder on its default output",
    async () => (await server.pactl("list", "source-outputs")).includes("parec"),
    served,
  );
  await unplugSink();
  await waitFor(
    "said why after an unplugging",
    async () => /has gone/.test(String((await served.ask("engine/get_health", {})).problems)),
  );
  if (await leak) faults.push("A pinned output was heard on the default one.");
  if (faults.length > 0) throw new Error(faults.join(" "));
  await server.plugSink("b");
  await waitFor("played after the pinned output's return", () => server.sounding("b"));
  return timings;
}

/**
 * Throws if a playback stays silent when it is resumed after its device was replaced during its
 * pause, by a replugging or a restart of the server. JACK's devices are never paused.
 */
export async function surviveAtRest(kind: ServerKind, folder: string): Promise<Timings> {
  await using server = new PrivateServer(kind, folder);
  await server.start("a");
  const unplug = await server.plugSink("b");
  await server.pactl("set-default-sink", "a");
  await using served = await Served.start(folder, [], environmentFor(server));
  const timings: Timings = [];
  const survive = async (
    event: string,
    options: object,
    [before, after]: [string, string],
    mishap: () => Promise<unknown>,
  ): Promise<void> => {
    const { playback_id } = await served.ask("engine/play", { source: NOISE, options });
    await timeUntil(`played before ${event}`, () => server.sounding(before), served);
    await served.ask("engine/pause", { playback_id });
    await sleep(REST_SECONDS);
    await mishap();
    await served.ask("engine/resume", { playback_id });
    timings.push(await timeUntil(`resumed after ${event}`, () => server.sounding(after), served));
    await served.ask("engine/stop", { playback_id });
  };
  await survive("a replugging", { output_device_id: "Sink B" }, ["b", "b"], async () => {
    await unplug();
    await server.plugSink("b");
  });
  await survive("a restart", {}, ["a", "c"], async () => {
    await server.kill();
    await server.start("c");
  });
  return timings;
}
