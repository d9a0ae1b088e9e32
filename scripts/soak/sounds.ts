import type { ErrorCode, Source } from "../../mod.ts";
import type { Fixtures } from "../lib/fixtures.ts";
import { run } from "../lib/processes.ts";

export interface Sound {
  /** How often it is chosen. Those that start a thread or a process are rare. */
  weight: number;
  source(): Source;
  seekable: boolean;
  endless: boolean;
  /** Whether it is also played as a loaded sound. */
  loads?: boolean;
  refusal?: ErrorCode;
}

/** One sound for each way into the engine but speech, and some that must be refused. */
export async function soakSounds(fixtures: Fixtures): Promise<Sound[]> {
  const asset = (asset_ref: string) => (): Source => ({ kind: "asset", asset_ref });
  const short = await fixtures.noise("short.wav", 0.3);
  const convert = async (name: string, ...args: string[]): Promise<string> => {
    await run(["ffmpeg", "-v", "error", "-y", "-i", short, ...args, `${fixtures.folder}/${name}`]);
    return `${fixtures.folder}/${name}`;
  };
  const data = await Deno.readFile(short);
  const file = { seekable: true, endless: false };
  const clip = { ...file, loads: true };
  const piped = { seekable: false, endless: false };
  return [
    { ...clip, weight: 300, source: asset(short) },
    { ...clip, weight: 150, source: asset(await convert("48k.flac", "-ar", "48000")) },
    { ...clip, weight: 100, source: asset(await convert("mono.ogg", "-ar", "22050", "-ac", "1")) },
    { ...clip, weight: 100, source: asset(await fixtures.tone("click.wav", 1000, 0.003)) },
    { ...file, weight: 60, source: asset(await fixtures.noise("streamed.flac", 21)) },
    { ...file, weight: 2, source: asset(await convert("ffmpeg.m4a")) },
    { ...clip, weight: 50, source: () => ({ kind: "memory", data }) },
    {
      ...file,
      weight: 20,
      endless: true,
      source: () => ({ kind: "generator", sound: "campfire", seed: 1 }),
    },
    {
      ...piped,
      weight: 2,
      source: () => ({ kind: "stream", stream: ReadableStream.from([data]) }),
    },
    {
      ...piped,
      weight: 50,
      source: () => ({
        kind: "pcm",
        stream: ReadableStream.from([new Float32Array(9000).fill(0.1)]),
        sample_rate: 32000,
        channels: 1,
      }),
    },
    {
      ...file,
      weight: 20,
      refusal: "invalid_source",
      source: asset(`${fixtures.folder}/missing.wav`),
    },
    { ...file, weight: 20, refusal: "unsupported_format", source: asset(import.meta.filename!) },
  ];
}
