import { failure } from "../../api/error.ts";
import { type ByteSource, concatenate, NO_BYTES } from "../decode/bytes/byte_source.ts";
import { StreamBytes } from "../decode/bytes/stream_bytes.ts";
import type { Network } from "./network.ts";
import { type Reply, request } from "./request.ts";
import { RemoteFile, Transfer } from "./transfer.ts";

/** Reading on through up to this many bytes is quicker than making a new range request. */
const READ_THROUGH = 256 << 10;

/**
 * The bytes of a remote file, as they arrive. They can be read in any order if the server takes
 * range requests.
 */
export function remoteBytes(file: RemoteFile, first: Reply): ByteSource {
  const { size } = file;
  let current = new StreamBytes(new Transfer(file, 0, first), size);
  if (!file.takesRanges || size === null) return current;
  let closed = false;
  current.forgetHeaders();
  return {
    access: "ranges",
    size,
    read(offset, length) {
      if (offset >= size || closed) return Promise.resolve(NO_BYTES);
      if (offset < current.oldest || offset > current.received + READ_THROUGH) {
        current.close();
        current = new StreamBytes(new Transfer(file, offset), size, offset);
        current.forgetHeaders();
      }
      return current.read(offset, length);
    },
    close() {
      closed = true;
      current.close();
    },
  };
}

/** Downloads a small file, or a range of one, into memory. Throws if it is over `maxBytes`. */
export async function fetchWhole(
  url: string,
  maxBytes: number,
  network: Network,
  { offset, length }: { offset: number; length: number } = { offset: 0, length: Infinity },
): Promise<Uint8Array> {
  const range = { Range: `bytes=${offset}-${offset + length - 1}` };
  const reply = await request(url, length < Infinity ? range : {}, network);
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of new Transfer(new RemoteFile(url, reply, network), offset, reply)) {
    const part = chunk.subarray(0, length - size);
    parts.push(part);
    if ((size += part.length) > maxBytes) {
      throw failure(
        "invalid_source",
        `A part of ${network.name} is over the limit of ${maxBytes} bytes.`,
      );
    }
    if (size === length) break;
  }
  network.signal.throwIfAborted();
  return concatenate(parts);
}
