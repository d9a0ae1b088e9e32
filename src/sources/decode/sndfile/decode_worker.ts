// libsndfile blocks inside its read callback until bytes arrive, so it runs in this worker, which
// may block.
import { SndfileError } from "../../../../ffi/sndfile/library.ts";
import { SoundReader } from "../../../../ffi/sndfile/reader.ts";
import type { VirtualFile } from "../../../../ffi/sndfile/virtual_io.ts";
import { ENGINE_ERRORS } from "../../../api/error.ts";
import { Channel } from "../../../support/threads/channel.ts";
import { starter } from "../../../support/threads/worker_entry.ts";
import {
  type DecodeParentApi,
  type DecodeWorkerApi,
  type Mailbox,
  WAITING,
} from "./decode_protocol.ts";

let open: { reader: SoundReader; mailbox: Mailbox } | null = null;

function mailboxFile(size: number, mailbox: Mailbox): VirtualFile {
  let heldAt = 0;
  let held = 0;
  return {
    size,
    read(offset, length) {
      if (offset < heldAt || offset >= heldAt + held) {
        Atomics.store(mailbox.count, 0, WAITING);
        channel.notify("supply", offset);
        // A late notification for the previous chunk can wake this thread, so the count is checked
        // again after each wake-up.
        while ((held = Atomics.load(mailbox.count, 0)) === WAITING) {
          Atomics.wait(mailbox.count, 0, WAITING);
        }
        heldAt = offset;
      }
      return mailbox.bytes.subarray(offset - heldAt, Math.min(held, offset - heldAt + length));
    },
  };
}

const api: DecodeWorkerApi = {
  async open(size, mailbox) {
    await api.close();
    try {
      open = { reader: SoundReader.openVirtual(mailboxFile(size, mailbox)), mailbox };
      return { header: open.reader.header, bytePosition: open.reader.bytePosition };
    } catch (error) {
      if (error instanceof SndfileError) return error.message;
      throw error;
    }
  },
  async read(samples) {
    const frames = await open?.reader.read(open.mailbox.samples.subarray(0, samples)) ?? 0;
    return { frames, bytePosition: open?.reader.bytePosition ?? 0 };
  },
  seek: async (frame) => await open?.reader.seek(frame) ?? false,
  async close() {
    await open?.reader.close();
    open = null;
  },
};

const channel = new Channel<DecodeParentApi>(await starter, api, ENGINE_ERRORS);
