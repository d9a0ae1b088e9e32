import { openLibc } from "../native/libc.ts";
import { mayUsePipeWire, pipeWirePath } from "./server_sockets.ts";

const SYMBOLS = {
  // int socket(int domain, int type, int protocol)
  socket: { parameters: ["i32", "i32", "i32"], result: "i32" },
  // int connect(int descriptor, const struct sockaddr *address, socklen_t length)
  connect: { parameters: ["i32", "buffer", "u32"], result: "i32" },
  // int poll(struct pollfd *descriptors, nfds_t count, int timeout)
  poll: { parameters: ["buffer", "usize", "i32"], result: "i32" },
  // int close(int descriptor)
  close: { parameters: ["i32"], result: "i32" },
} as const;

const UNIX = 1, STREAM = 1, NONBLOCKING = 0x800, CLOSE_ON_EXEC = 0x8_0000;
/** The size of a `struct sockaddr_un`, and the offset of its path. */
const ADDRESS_SIZE = 110, ADDRESS_PATH = 2;

type Libc = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

let libc: Libc | undefined;

/**
 * An idle connection to PipeWire, which breaks at the same moment as a device's own. OpenAL does
 * not notice that PipeWire has died, and then never returns from resuming a device.
 */
export class PipeWireLifeline {
  private constructor(readonly libc: Libc, readonly descriptor: number) {}

  /**
   * Connects to PipeWire. Returns null unless a device that OpenAL has just opened may be
   * PipeWire's.
   */
  static open(): PipeWireLifeline | null {
    if (!mayUsePipeWire() || !(libc ??= openLibc(SYMBOLS)?.symbols)) return null;
    const address = new Uint8Array(ADDRESS_SIZE);
    new Uint16Array(address.buffer)[0] = UNIX;
    new TextEncoder().encodeInto(pipeWirePath(), address.subarray(ADDRESS_PATH, -1));
    const descriptor = libc.socket(UNIX, STREAM | NONBLOCKING | CLOSE_ON_EXEC, 0);
    if (descriptor < 0) return null;
    if (libc.connect(descriptor, address, ADDRESS_SIZE) === 0) {
      return new PipeWireLifeline(libc, descriptor);
    }
    libc.close(descriptor);
    return null;
  }

  get broken(): boolean {
    // Asked for no events, poll reports only a hang-up or an error.
    return this.libc.poll(Int32Array.of(this.descriptor, 0), 1n, 0) > 0;
  }

  close(): void {
    this.libc.close(this.descriptor);
  }
}
