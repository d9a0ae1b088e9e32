import type { DownloadProgress } from "../../src/api/speech.ts";
import { describeDownload, DownloadLog } from "../../src/sources/speech/download_log.ts";
import { Guest } from "../session/guest.ts";
import { Disconnected } from "../session/socket_channel.ts";
import { Interruption } from "../terminal/interruption.ts";
import { printMessage } from "../terminal/print.ts";
import { isInteractive, Screen } from "../terminal/screen.ts";
import { progressBar } from "../terminal/style.ts";
import { Reader } from "./reader.ts";
import type { SayRequest } from "./request.ts";
import { Script } from "./script.ts";

/** A text on the command line is shown as it is read only if it is longer than this. */
const SHOWN_FROM = 300;

function downloadLines(progress: DownloadProgress): string[] {
  const { received_bytes: received, total_bytes: total } = progress;
  return [describeDownload(progress), ...total ? [progressBar(received / total, 40)] : []];
}

/** Speaks through the user's running server, or else on a device. Gives the exit status. */
export async function speak(request: SayRequest): Promise<number> {
  const { document: { content, chapters }, origin, settings, device, alone } = request;
  const script = new Script(content), log = new DownloadLog(printMessage);
  const reader = new Reader(script, settings, {
    warn: (message) => screen ? screen.say(message) : printMessage(message),
    download(progress) {
      if (view) view.notice = downloadLines(progress);
      else if (screen) screen.draw(downloadLines(progress));
      else log.note(progress);
    },
  });
  const isShown = isInteractive() &&
    (origin === null ? script.end > SHOWN_FROM : origin !== "-" || !Deno.stdin.isTerminal());
  const view = isShown
    ? new (await import("./reader_view.ts")).ReaderView(reader, chapters, origin !== "-")
    : null;
  using screen: Screen | null = view ?? (isInteractive() ? new Screen() : null);
  const untilQuit = (reading: Promise<void>, ...others: Promise<number>[]): Promise<number> =>
    Promise.race([reading.then(() => 0), ...others, ...view ? [view.quit] : []]);

  try {
    using guest = alone || device !== undefined ? null : await Guest.join();
    using interruption = new Interruption();
    if (guest) return await untilQuit(reader.read(guest), interruption.status);
  } catch (error) {
    if (!(error instanceof Disconnected)) throw error;
  }
  const { withOwnVoice } = await import("./own_voice.ts");
  return await withOwnVoice(device, reader.listener.warn, (voice) => untilQuit(reader.read(voice)));
}
