import { bytesOf, ffmpeg } from "./files.ts";
import { join } from "./signals.ts";

export const BARE_MP3 = ["-b:a", "128k", "-write_xing", "0", "-id3v2_version", "0", "-f", "mp3"];

/** A tone at 0.4, encoded. */
export function encodedTone(hertz, seconds, rate, ...how) {
  return ffmpeg(
    "-f",
    "lavfi",
    "-i",
    `aevalsrc=0.4*sin(2*PI*${hertz}*t):s=${rate}:d=${seconds}`,
    ...how,
    "-",
  );
}

/** Sound with a block of metadata after every `interval` bytes. `titleAt` gets the offset. */
export function withTitles(sound, interval, titleAt) {
  const parts = [];
  for (let at = 0; at < sound.length; at += interval) {
    parts.push(sound.subarray(at, at + interval));
    if (at + interval > sound.length) break;
    const title = titleAt(at + interval);
    const text = title === null
      ? new Uint8Array()
      : new TextEncoder().encode(`StreamTitle='${title}';StreamUrl='';`);
    parts.push(Uint8Array.of(Math.ceil(text.length / 16)), text, new Uint8Array(-text.length & 15));
  }
  return join(...parts);
}

export const station = (
  sound,
  headers = "",
) => [`ICY 200 OK\r\nicy-name: Test FM\r\n${headers}\r\n`, sound];
export const ok = (body, headers = "") => [`HTTP/1.0 200 OK\r\n${headers}\r\n`, body];
export const status = (code, headers = "") => [`HTTP/1.0 ${code} No\r\n${headers}\r\n`];

/** A loopback server that sends just the bytes that it is told to, and then closes. */
export class RawServer {
  requests = [];
  #listener;
  #sockets = new Set();

  /** `respond` gets the path and the request's text. It gives text, bytes and promises to wait for, in order. */
  constructor(respond, tls = null) {
    const address = { hostname: "127.0.0.1", port: 0 };
    this.#listener = tls ? Deno.listenTls({ ...address, ...tls }) : Deno.listen(address);
    this.port = this.#listener.addr.port;
    this.scheme = tls ? "https" : "http";
    (async () => {
      for await (const socket of this.#listener) {
        this.#serve(socket, respond).catch(() => {}).then(() => this.#drop(socket));
      }
    })().catch(() => {});
  }

  url(path = "live") {
    return `${this.scheme}://127.0.0.1:${this.port}/${path}`;
  }

  async #serve(socket, respond) {
    this.#sockets.add(socket);
    let text = "";
    for (const chunk = new Uint8Array(4096); !text.includes("\r\n\r\n");) {
      text += new TextDecoder().decode(
        chunk.subarray(0, await socket.read(chunk) ?? this.#drop(socket)),
      );
    }
    this.requests.push(text);
    for await (const part of respond(text.split(" ")[1].replace(/^\//, ""), text)) {
      for (let rest = typeof part === "string" ? bytesOf(part) : part; rest?.length > 0;) {
        rest = rest.subarray(await socket.write(rest));
      }
    }
  }

  #drop(socket) {
    if (this.#sockets.delete(socket)) socket.close();
  }

  [Symbol.dispose]() {
    this.#listener.close();
    for (const socket of this.#sockets) this.#drop(socket);
  }
}
