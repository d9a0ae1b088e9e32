import { isGranted } from "../../src/support/environment.ts";
import { accessOf, createApp } from "../../server/http/app.ts";
import { isLoopback } from "../../server/http/guards.ts";
import { LastMix } from "../../src/ambient/restart/last_mix.ts";
import { Mixer } from "../../src/ambient/mixer.ts";
import { messageOf, toEngineError } from "../../src/api/error.ts";
import { SNAPCAST, STREAM_ONLY } from "../../src/devices/device_list.ts";
import { SonicEngine } from "../../src/engine/sonic_engine.ts";
import { Interruption } from "../terminal/interruption.ts";
import type { ServeRequest } from "../flags/serve_flags.ts";
import { DesktopControls } from "../mpris/desktop_controls.ts";
import { Host } from "../session/host.ts";
import { greeting, linkTo, listenFailure, newToken } from "./link.ts";
import { openInBrowser } from "./open_in_browser.ts";
import { printMessage, writeStatus } from "../terminal/print.ts";
import { printWarnings } from "../terminal/warnings.ts";
import { serverBackend } from "./server_backend.ts";

const FADE_OUT_MS = 600;
/** The server waits this long for its clients to finish before it exits. */
const SHUTDOWN_TIMEOUT_MS = 500;

const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));

/** Prints a line with the time, since a log is read long afterwards. */
function log(line: string): void {
  printMessage(`${new Date().toLocaleString("sv")} ${line}`);
}

function listen(
  { hostname, port }: ServeRequest,
  handler: Deno.ServeHandler<Deno.NetAddr>,
): Deno.HttpServer<Deno.NetAddr> {
  try {
    return Deno.serve({ hostname, port, onListen() {} }, handler);
  } catch (error) {
    throw listenFailure(error, hostname, port);
  }
}

function ownNames(): string[] {
  return isGranted({ name: "sys", kind: "hostname" })
    ? [Deno.hostname(), `${Deno.hostname()}.local`]
    : [];
}

/**
 * Reports warnings and a missing device to the terminal and the page, so that silence is always
 * explained.
 */
async function watchOver(mixer: Mixer, snapcast: boolean): Promise<void> {
  mixer.engine.on("warning", ({ playback_id, message }) => {
    mixer.report("warning", message, playback_id ? mixer.engine.ended(playback_id) : undefined);
  });
  printWarnings(mixer.engine, printMessage);
  try {
    const devices = await mixer.engine.get_devices();
    if (snapcast) await mixer.setDevice(SNAPCAST.device_id);
    else if (devices[0]?.device_id === STREAM_ONLY.device_id) {
      printMessage(
        'No sound device was found, so the mix goes only to the stream. On the page, choose "Listen in this browser".',
      );
    }
  } catch (error) {
    const { code, message } = toEngineError(error).sonic;
    printMessage(message);
    mixer.report(code, message);
  }
}

/** Serves until a signal comes, and gives the exit status. */
export async function runServer(request: ServeRequest): Promise<number> {
  const { hostname, snapcast, latency } = request;
  const local = isLoopback(hostname);
  const token = request.token ?? (local ? undefined : newToken());
  using interruption = new Interruption();
  await using engine = new SonicEngine(
    serverBackend({ stream_only_fallback: true, snapcast, latency }),
  );
  await using mixer = new Mixer(engine, { wholeEngine: true, onWarning: printMessage, onLog: log });
  const closing = new AbortController();
  let last: LastMix | undefined = undefined;
  const lastSettings = () => last?.settings ?? { layers: [] };
  const app = createApp({
    mixer,
    token,
    ...request.access,
    allowHosts: [hostname, ...request.allowHosts, ...local ? [] : ownNames()],
    lastSettings,
    signal: closing.signal,
  });
  const server = listen(request, app.fetch);
  await watchOver(mixer, snapcast !== undefined);
  const restoring = {
    resume: request.resume,
    access: accessOf(mixer, request.access),
    warn: printMessage,
  };
  last = await Promise.resolve().then(() => LastMix.open(mixer, restoring))
    .catch((error) => void printMessage(`The last mix will not be kept: ${messageOf(error)}`));

  const context = { mixer, access: restoring.access, lastMix: lastSettings };
  const host = await Host.open(context).catch((error) => {
    printMessage(`say, mcp and ctl cannot join this server: ${messageOf(error)}`);
    return null;
  });
  const { port } = server.addr;
  writeStatus(await greeting(hostname, port, token, token !== request.token));
  if (request.open) openInBrowser(linkTo(hostname, port, token));
  await using desktop = new DesktopControls();
  desktop.offer(async () => {
    const { ControlledServer } = await import("./controlled_server.ts");
    return new ControlledServer(context);
  });

  await interruption.status;
  // The guests are let go first, so that they carry on alone and do not take the fade for a stop.
  host?.[Symbol.dispose]();
  await last?.[Symbol.asyncDispose]();
  if ((await engine.list_playbacks().catch(() => [])).length > 0) {
    await engine.stop_all(FADE_OUT_MS).catch(() => {});
    await sleep(FADE_OUT_MS);
  }
  closing.abort();
  await Promise.race([server.shutdown(), sleep(SHUTDOWN_TIMEOUT_MS)]);
  return 0;
}
