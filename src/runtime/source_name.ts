import type { Source } from "../api/sources.ts";
import { describe } from "../sources/decode/locate.ts";

const NAMES = {
  memory: "the data",
  stream: "the stream",
  pcm: "the PCM stream",
  samples: "the array of samples",
  synthesis: "the speech",
  generator: "the generator",
  oscillator: "the oscillator",
  capture: "the input",
};

/** A source as messages name it. */
export function nameOf(source: Source): string {
  if (source.kind === "station") return describe(source.urls[0]!);
  return source.kind === "asset" ? describe(source.asset_ref) : NAMES[source.kind];
}
