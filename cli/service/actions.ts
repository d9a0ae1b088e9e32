import { join, resolve } from "node:path";
import { isLoopback } from "../../server/http/guards.ts";
import { parseAddress } from "../../src/devices/snapcast.ts";
import { exists } from "../../src/support/exists.ts";
import { appFolder } from "../../src/support/folders.ts";
import { printable, quote } from "../../src/support/text.ts";
import { UsageError } from "../flags/arguments.ts";
import { readToken, type ServeRequest } from "../flags/serve_flags.ts";
import { linkTo, listenFailure, newToken, qrCode } from "../serve/link.ts";
import { openInBrowser } from "../serve/open_in_browser.ts";
import { writePrivately } from "../serve/private_file.ts";
import { printData, printMessage, writeStatus } from "../terminal/print.ts";
import { table } from "../terminal/table.ts";
import { type Address, launchOf, settingsIn } from "./launch.ts";
import { Launchd } from "./launchd.ts";
import { MARK, type ServiceManager } from "./manager.ts";
import { Systemd } from "./systemd.ts";

/** A first start may have packages to download. */
const START_MS = 45_000;
const POLL_MS = 200;
const CONNECT_MS = 2000;

const tokenFile = (): string => resolve(join(appFolder("data"), "service-token"));

function ownManager(): ServiceManager {
  if (Deno.build.os === "linux") return new Systemd();
  if (Deno.build.os === "darwin") return new Launchd();
  throw new Error(
    "A service needs systemd or launchd. Have this system start `sonal serve` when you log in.",
  );
}

/** Returns the text of the service's file, or null if there is none. */
function installedText({ path }: ServiceManager): Promise<string | null> {
  return Deno.readTextFile(path).catch((error) =>
    error instanceof Deno.errors.NotFound ? null : Promise.reject(error)
  );
}

/** Renames a file that the user wrote, so that nothing in it is lost. */
async function setAside(path: string): Promise<void> {
  let kept = `${path}.old`;
  for (let number = 2; exists(kept); number++) kept = `${path}.old${number}`;
  await Deno.rename(path, kept);
  printMessage(`Sonal did not write the service that was there, so it is kept as ${quote(kept)}.`);
}

async function answers({ hostname, port }: Address): Promise<boolean> {
  hostname = hostname === "0.0.0.0" ? "127.0.0.1" : hostname === "::" ? "::1" : hostname;
  try {
    (await Deno.connect({ hostname, port, signal: AbortSignal.timeout(CONNECT_MS) })).close();
    return true;
  } catch (error) {
    if (error instanceof Deno.errors.NotCapable) throw error;
    return false;
  }
}

async function waitForServer(manager: ServiceManager, address: Address): Promise<void> {
  for (const deadline = performance.now() + START_MS; !await answers(address);) {
    const isRunning = await manager.state() === "running";
    if (!isRunning || performance.now() > deadline) {
      const problem = isRunning ? "it does not answer yet" : "it did not start";
      throw new Error(`The service is installed, but ${problem}. See: ${manager.logCommand}`);
    }
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
  }
}

/** Throws what `serve` would, while the user can still see it. */
function checkAddress({ hostname, port }: Address): void {
  try {
    Deno.listen({ hostname, port }).close();
  } catch (error) {
    throw listenFailure(error, hostname, port);
  }
}

/** Writes and starts the service, or with `print` only prints its file. */
export async function install(request: ServeRequest, print: boolean): Promise<number> {
  const { hostname, port, snapcast } = request;
  if (port === 0) throw new UsageError("A service needs a port that stays the same, so not 0.");
  if (snapcast !== undefined && !parseAddress(snapcast)) {
    throw new UsageError(`--snapcast must be a host, or host:port, but it is ${quote(snapcast)}.`);
  }
  if (/[\r\n]/.test(request.token ?? "")) throw new UsageError("A token must be one line.");
  const manager = ownManager(), oldText = await installedText(manager);
  const old = oldText === null ? null : settingsIn(oldText);
  // A server behind a proxy listens on loopback, so a reinstall must not quietly drop its token.
  const needsToken = request.token !== undefined || !isLoopback(hostname) || old?.hasToken;
  const text = manager.describe(launchOf(request, needsToken ? tokenFile() : null));
  if (print) {
    printData(text.trimEnd());
    if (needsToken) printMessage(`The token goes in ${quote(tokenFile())}, as one line.`);
    return 0;
  }

  const holdsPort = await manager.state() === "running" && old?.port === port;
  checkAddress({ hostname, port: holdsPort ? 0 : port });
  const token = !needsToken
    ? undefined
    : request.token ?? (exists(tokenFile()) ? await readToken(tokenFile()) : newToken());
  if (token) await writePrivately(tokenFile(), token + "\n");
  if (oldText !== null && !oldText.includes(MARK)) await setAside(manager.path);
  await writePrivately(manager.path, text);
  await manager.start();
  await waitForServer(manager, request);

  // Away from a terminal, the output may be somebody's log.
  const atTerminal = Deno.stderr.isTerminal();
  const link = linkTo(hostname, port, atTerminal ? token : undefined);
  const lines = [
    `Installed ${printable(manager.path)}`,
    manager.lifetime(),
    `Sonal is at ${link}`,
    ...token && !atTerminal ? [`Its token is in ${printable(tokenFile())}`] : [],
    ...atTerminal && !isLoopback(hostname) ? [qrCode(link)] : [],
  ];
  writeStatus(lines.join("\n") + "\n");
  if (request.open) openInBrowser(linkTo(hostname, port, token));
  return 0;
}

/** Prints how the service is. The exit status is 0 only if it runs and answers. */
export async function status(): Promise<number> {
  const manager = ownManager(), text = await installedText(manager);
  if (text === null) {
    printData(table([["status", "not installed"]]));
    return 1;
  }
  const { hostname, port, hasToken } = settingsIn(text), state = await manager.state();
  const isUp = state === "running" && await answers({ hostname, port });
  const token = hasToken && Deno.stdout.isTerminal()
    ? await readToken(tokenFile()).catch((error) => void printMessage(error.message))
    : undefined;
  printData(table([
    ["status", state === "running" && !isUp ? "running, but not answering" : state],
    ["link", linkTo(hostname, port, token)],
    ...hasToken ? [["token", tokenFile()]] : [],
    ["file", manager.path],
    ["log", manager.logCommand],
  ]));
  return Number(!isUp);
}

/** Stops the service and deletes its file. The token stays, for the links that hold it. */
export async function remove(): Promise<number> {
  const manager = ownManager(), { path } = manager, text = await installedText(manager);
  if (text !== null) {
    await manager.remove(() => text.includes(MARK) ? Deno.remove(path) : setAside(path));
  }
  writeStatus(text === null ? "No service is installed.\n" : `Removed ${printable(path)}\n`);
  return 0;
}
