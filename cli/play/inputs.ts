import type { ChainEffect } from "../../src/api/chain.ts";
import { failure } from "../../src/api/error.ts";
import { LIMITS } from "../../src/api/limits.ts";
import type { QueueSettings } from "../../src/queue/queue.ts";
import { type Track, TrackList } from "../../src/queue/tracks.ts";
import { printMessage } from "../terminal/print.ts";

/** What `sonal play` was asked to do. */
export interface PlayRequest {
  operands: string[];
  demo: boolean;
  volume: number;
  settings: QueueSettings;
  equaliser?: ChainEffect[] | undefined;
}

async function demoTrack(): Promise<Track> {
  const { demoChime } = await import("./demo.ts");
  return { label: "Demo chime", source: { kind: "memory", data: demoChime() } };
}

/** A pipe cannot rewind, so standard input that is to loop is first read into memory. */
async function standardInput(loops: boolean): Promise<Track> {
  const label = "Standard input";
  if (!loops) return { label, source: { kind: "stream", stream: Deno.stdin.readable } };
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for await (const chunk of Deno.stdin.readable) {
    if ((size += chunk.length) > LIMITS.looped_input_bytes) {
      throw failure("invalid_source", "Standard input is over 1 GiB, too much to loop.");
    }
    chunks.push(chunk);
  }
  return { label, source: { kind: "memory", data: await new Blob(chunks).bytes() } };
}

export async function listInputs({ operands, demo, settings }: PlayRequest): Promise<TrackList> {
  const list = new TrackList({ warn: printMessage });
  if (demo) list.tracks.push(await demoTrack());
  for (const operand of operands) {
    if (operand === "-") list.tracks.push(await standardInput(settings.loop ?? false));
    else await list.add(operand);
  }
  return list;
}
