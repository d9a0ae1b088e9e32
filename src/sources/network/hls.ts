import { failure } from "../../api/error.ts";
import { StreamBytes } from "../decode/bytes/stream_bytes.ts";
import { type JoinedPart, joinParts } from "../decode/joined.ts";
import { type Decode, derive, discard, type PcmSource } from "../decode/pcm_source.ts";
import { HlsSegments } from "./hls_segments.ts";
import type { Master } from "./hls_variants.ts";
import type { SegmentList } from "./listing.ts";
import type { Network } from "./network.ts";
import type { Tuned } from "./tuned.ts";

/**
 * RFC 8216 says that a player should start at least this many segments before a live playlist's
 * end.
 */
const SEGMENTS_BEHIND = 3;

interface SegmentSource {
  segments: HlsSegments;
  source: PcmSource;
}

function silence(seconds: number, sampleRate = 48_000): PcmSource {
  let left = Math.max(0, Math.round(seconds * sampleRate));
  return {
    sampleRate,
    channels: 2,
    frames: left,
    details: {},
    pace: "network",
    read(into) {
      const frames = Math.min(left, into.length >> 1);
      left -= frames;
      into.fill(0, 0, 2 * frames);
      return Promise.resolve(frames);
    },
    close() {},
  };
}

/**
 * Opens an HLS media playlist. A live one starts at the segment numbered `resumeAt`, if it still
 * lists that segment.
 */
export async function openHls(
  url: string,
  playlist: SegmentList,
  network: Network,
  decode: Decode,
  resumeAt?: number,
  master?: Master,
): Promise<Tuned> {
  async function readFrom(sequence: number, sampleRate?: number): Promise<SegmentSource> {
    const abort = new AbortController(),
      own = { ...network, signal: AbortSignal.any([abort.signal, network.signal]) };
    const segments = new HlsSegments(url, playlist, sequence, own, master);
    async function next(): Promise<JoinedPart | null> {
      const run = await segments.nextRun();
      if (run === null) return null;
      const source = typeof run === "number"
        ? silence(run, sampleRate)
        : await decode(new StreamBytes(run), own);
      return { source, frames: null, next };
    }
    const openFirst = async (): Promise<JoinedPart> =>
      await next() ??
        Promise.reject(failure("invalid_source", `The playlist ${network.name} is empty.`));
    const source = await joinParts(openFirst, { seconds: null, sampleRate }, own).catch((error) => {
      abort.abort();
      throw error;
    });
    return { segments, source: derive(source, { close: () => (abort.abort(), source.close()) }) };
  }

  const { segments: listed, first, starts, ended } = playlist, end = first + listed.length;
  const resumes = resumeAt !== undefined && resumeAt >= first && resumeAt <= end;
  let reading = await readFrom(
    resumes ? resumeAt : ended ? first : Math.max(first, end - SEGMENTS_BEHIND),
  );
  if (!ended) {
    const { source, segments } = reading;
    return {
      source,
      get live() {
        return segments.live;
      },
      get resumeAt() {
        return segments.given;
      },
    };
  }

  const { sampleRate } = reading.source;
  let closed = false;
  const source = derive(reading.source, {
    frames: Math.round(sampleRate * starts.at(-1)!) || null,
    read: (into) => reading.source.read(into),
    async seek(frame) {
      const seconds = frame / sampleRate;
      let index = 0;
      while (index < listed.length - 1 && seconds >= starts[index + 1]!) index++;
      await reading.source.close();
      reading = await readFrom(first + index, sampleRate);
      if (closed) return await reading.source.close();
      await discard(reading.source, Math.round((seconds - starts[index]!) * sampleRate));
    },
    close: () => (closed = true, reading.source.close()),
  });
  return { source, live: false };
}
