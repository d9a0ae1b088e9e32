// Puts a real `sonal serve` through what a sound server can do to it.
import { sleep } from "./processes.ts";
import { Served } from "./served.ts";
import { PrivateServer, type ServerKind } from "./sound_servers.ts";

const PATIENCE_SECONDS = 20;

/** What was waited for, and the seconds that it took. */
export type Timings = [what: string, seconds: number][];

/** Throws if Sonal stays silent, fails to say why it is, or goes on saying so afterwards. */
export async function surviveOutages(kind: ServerKind, folder: string): Promise<Timings> {
  await using server = new PrivateServer(kind, folder);
  const { HOME: _, ...env } = server.env;
  // Without the layer that speaks for PipeWire, Sonal has nothing to ask whether it is frozen.
  if (kind === "pipewire") env.PULSE_SERVER = "unix:/nonexistent";
  await using served = await Served.start(folder, [], env);
  const timings: Timings = [];
  const report = async (): Promise<{ degraded: boolean; error: unknown }> => ({
    degraded: (await served.ask("engine/get_health", {})).status === "degraded",
    error: (await served.ask("state")).error,
  });
  const waitFor = async (what: string, check: () => Promise<boolean>): Promise<void> => {
    const began = performance.now();
    while (!await check()) {
      if (performance.now() - began > 1000 * PATIENCE_SECONDS) {
        throw new Error(`${kind}: never ${what}. It says ${JSON.stringify(await report())}.`);
      }
      await sleep(0.05);
    }
    timings.push([what, (performance.now() - began) / 1000]);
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
  await server.start();
  await recovered("a late start");

  await server.kill();
  await noticed("a crash");
  await server.start();
  await recovered("a restart");

  server.signal("SIGSTOP");
  await noticed("a freeze");
  await served.ask("layers/add", { soundId: "brown-noise" });
  server.signal("SIGCONT");
  await recovered("a thaw");

  server.signal("SIGSTOP");
  await noticed("a second freeze");
  await server.kill();
  await server.start();
  await recovered("a restart of the frozen server");
  return timings;
}
