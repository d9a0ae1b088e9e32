import { SF } from "../../../ffi/sndfile/library.ts";
import { MP3, StreamEncoder } from "../../../ffi/sndfile/stream_encoder.ts";
import { aacEncoder } from "../../../src/backends/file/ffmpeg_encoder.ts";
import { wavBytes } from "../../../src/backends/file/wav_writer.ts";
import type { Writer } from "../../../src/backends/file/writer.ts";
import { endlessWavHeader } from "../../../src/sources/decode/wav_header.ts";
import { SAMPLE_RATE } from "../../../src/sources/speech/model/samples.ts";

type Send = (bytes: Uint8Array) => void;

const bySndfile = (format: number, compression: number) => (send: Send): Writer => {
  const encoder = new StreamEncoder(
    { sampleRate: SAMPLE_RATE, channels: 1, format, compression },
    send,
  );
  return {
    write: (samples) => Promise.try(() => encoder.encode(samples as Float32Array<ArrayBuffer>)),
    close: () => Promise.try(() => encoder.close()),
  };
};

function pcm(send: Send): Writer {
  return {
    write: (samples) => Promise.try(send, wavBytes(samples, 16)),
    close: () => Promise.resolve(),
  };
}

/** Each `response_format`, with its media type and an encoder for mono at the model's rate. */
export const FORMATS = {
  mp3: ["audio/mpeg", bySndfile(MP3, 0.44)],
  opus: ["audio/ogg", bySndfile(SF.OGG | SF.OPUS, 0.8)],
  aac: ["audio/aac", (send) => aacEncoder(SAMPLE_RATE, 1, send)],
  flac: ["audio/flac", bySndfile(SF.FLAC | SF.PCM_16, 0.5)],
  wav: ["audio/wav", (send) => (send(endlessWavHeader(SAMPLE_RATE, 16, 1)), pcm(send))],
  pcm: ["audio/pcm", pcm],
} satisfies Record<string, [type: string, open: (send: Send) => Writer]>;
