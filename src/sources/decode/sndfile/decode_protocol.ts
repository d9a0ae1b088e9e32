import type { SoundHeader } from "../../../../ffi/sndfile/header.ts";

/** Memory shared with a decode worker, which sleeps on `count` until its bytes are there. */
export interface Mailbox {
  /** `WAITING`, or how many bytes have been put in `bytes`. */
  count: Int32Array;
  bytes: Uint8Array;
  samples: Float32Array;
}

export const WAITING = -1;

/** What a decode worker does. It has one file open at a time. */
export interface DecodeWorkerApi {
  /** Opens a file of `size` bytes. Returns libsndfile's error message if it refuses the file. */
  open(
    size: number,
    mailbox: Mailbox,
  ): Promise<{ header: SoundHeader; bytePosition: number } | string>;
  /** Decodes up to `samples` into the mailbox. */
  read(samples: number): Promise<{ frames: number; bytePosition: number }>;
  seek(frame: number): Promise<boolean>;
  close(): Promise<void>;
}

/** The call with which a decode worker asks its parent for more bytes. */
export interface DecodeParentApi {
  supply(offset: number): void;
}
