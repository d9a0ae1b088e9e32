// `fetch` refuses an answer that begins "ICY 200 OK", so such a server is asked over a bare socket.
// The socket obeys Deno's permissions and certificates by itself, but proxy support is written
// here.
import { writeAll } from "../../support/write_all.ts";
import { concatenate } from "../decode/bytes/byte_source.ts";
import { parseHead } from "./answer_head.ts";
import type { Answer } from "./network.ts";
import { proxyFor } from "./proxy.ts";

const CHUNK_BYTES = 16_384;

function addressOf({ hostname, port, protocol }: URL): { hostname: string; port: number } {
  return {
    hostname: hostname.replace(/^\[|\]$/g, ""),
    port: Number(port || (protocol === "https:" ? 443 : 80)),
  };
}

function credentials(header: string, { username, password }: URL): Record<string, string> {
  const pair = new TextEncoder().encode(decodeURIComponent(`${username}:${password}`));
  return username || password ? { [header]: `Basic ${pair.toBase64()}` } : {};
}

async function exchange(
  socket: Deno.Conn,
  request: string,
  headers: Record<string, string>,
  close: () => void,
): Promise<Answer> {
  const lines = [
    `${request} HTTP/1.0`,
    ...Object.entries(headers).map((pair) => pair.join(": ")),
    "",
    "",
  ];
  await writeAll(socket, new TextEncoder().encode(lines.join("\r\n")));
  async function read(): Promise<Uint8Array | null> {
    const chunk = new Uint8Array(CHUNK_BYTES), count = await socket.read(chunk);
    return count === null ? null : chunk.slice(0, count);
  }
  let held: Uint8Array = new Uint8Array(0), head;
  while (!(head = parseHead(held))) {
    const chunk = await read();
    if (!chunk) throw new Error("the connection closed before the headers had ended");
    held = concatenate([held, chunk]);
  }
  const early = [held.subarray(head.length)];
  return { ...head, body: { pull: () => Promise.resolve(early.pop() ?? read()), cancel: close } };
}

export async function icyRequest(
  url: URL,
  headers: Record<string, string>,
  signal: AbortSignal,
): Promise<Answer> {
  const proxy = proxyFor(url),
    secure = url.protocol === "https:",
    { hostname, port } = addressOf(url);
  if (proxy && (proxy.protocol !== "http:")) {
    throw new Error(
      `the server answers in ICY, which Sonal cannot fetch through a ${proxy.protocol} proxy`,
    );
  }
  const plain = await Deno.connect({ ...addressOf(proxy ?? url), signal });
  let socket: Deno.Conn = plain;
  function close(): void {
    try {
      socket.close();
    } catch { /* It is closed already. */ }
  }
  signal.addEventListener("abort", close);
  try {
    const toProxy = proxy && credentials("Proxy-Authorization", proxy);
    if (secure && proxy) {
      const { status } = await exchange(socket, `CONNECT ${url.hostname}:${port}`, toProxy!, close);
      if (status !== 200) throw new Error(`the proxy answered ${status}`);
    }
    if (secure) socket = await Deno.startTls(plain, { hostname });
    const target = (proxy && !secure ? url.origin : "") + url.pathname + url.search;
    const own = { Host: url.host, ...credentials("Authorization", url), ...!secure && toProxy };
    return await exchange(socket, `GET ${target}`, { ...own, ...headers }, close);
  } catch (error) {
    close();
    throw error;
  }
}
