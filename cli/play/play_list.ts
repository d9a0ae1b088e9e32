import type { AudioBackend } from "../../src/api/backend.ts";
import type { Places } from "../../src/queue/places.ts";
import { Queue, type Queued } from "../../src/queue/queue.ts";
import { isGranted } from "../../src/support/environment.ts";
import { printable } from "../../src/support/text.ts";
import { DesktopControls } from "../mpris/desktop_controls.ts";
import { printMessage, writeStatus } from "../terminal/print.ts";
import { printWarnings } from "../terminal/warnings.ts";
import { isInteractive } from "../terminal/screen.ts";
import { formatTime } from "../terminal/time.ts";
import { listInputs, type PlayRequest } from "./inputs.ts";
import { uncheckedEngine } from "./unchecked_engine.ts";

function announce({ label, state }: Queued): void {
  const length = state.duration_ms === null ? "" : ` (${formatTime(state.duration_ms)})`;
  writeStatus(`Playing ${printable(label)}${length}\n`);
}

/** This is as long as the fade with which a backend ends, so quitting has no click. */
const QUIT_FADE_MS = 20;

/**
 * Gives a function that opens the places, so that a song never loads their code. There is none
 * unless the data folder can be found without a prompt.
 */
function userPlaces(): (() => Promise<Places>) | undefined {
  if (!isGranted({ name: "env" }) || !isGranted({ name: "read" })) return undefined;
  let places: Promise<Places> | undefined;
  return () =>
    places ??= Promise.all([
      import("../../src/queue/places.ts"),
      import("../../src/ambient/storage/folders.ts"),
    ]).then(([{ Places }, { dataFolder }]) => new Places(dataFolder()));
}

/** Plays a list, and gives the exit status. */
export async function playList(
  starting: Promise<AudioBackend>,
  request: PlayRequest,
  atEnd: (last: () => Promise<void>) => void,
): Promise<number> {
  const { tracks } = await listInputs(request);
  const backend = await starting, engine = uncheckedEngine(backend);
  if (request.equaliser) await backend.call("set_chain", "master", request.equaliser);

  const interactive = isInteractive();
  let say = printMessage;
  printWarnings(engine, (message) => say(message));
  let explained = false;
  engine.on("health_changed", ({ status }) => explained = status !== "ok");
  engine.on("underrun", ({ playback_id }) => {
    if (!interactive && !explained) {
      say(playback_id ? "Waiting for data." : "There was a gap: the machine is too busy.");
    }
  });
  if (request.volume !== 1) await engine.set_volume("master", request.volume);
  const places = userPlaces(), source = request.operands.join("\n");
  if (request.settings.resume && !places) {
    say("--resume needs Deno's --allow-env and --allow-read, so this plays from the start.");
  }
  const queue = new Queue(engine, tracks, { ...request.settings, places, source }, {
    warned: (message) => say(message),
    failed: ({ message }) => say(message),
    ...!interactive && {
      began: announce,
      titled: (title: string) => writeStatus(`Now playing: ${printable(title)}\n`),
    },
  });
  const finished = queue.done.then(() => 0);
  finished.catch(() => {});
  const master = { volume: request.volume };
  const hasKeys = interactive && !request.operands.includes("-");
  await using desktop = new DesktopControls();
  void queue.settled().then(() =>
    desktop.offer(async () => {
      const { ControlledQueue } = await import("./controlled_queue.ts");
      return new ControlledQueue(engine, queue, master, !hasKeys);
    })
  );

  let screen: Disposable | undefined;
  atEnd(async () => {
    screen?.[Symbol.dispose]();
    await queue.close(QUIT_FADE_MS);
    const line = queue.left && (await import("./stop_line.ts")).stopLine(queue);
    if (line) writeStatus(`${line}\n`);
  });

  let status = 0;
  if (interactive) {
    const { Player } = await import("./player.ts");
    const player = new Player(engine, queue, master, hasKeys);
    screen = player;
    say = (message) => player.say(message);
    status = await Promise.race([finished, player.quit]);
  } else {
    await finished;
  }
  return status || Number(queue.failures > 0);
}
