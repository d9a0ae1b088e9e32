import { MixBuffer } from "../../dsp/mix_buffer.ts";
import { MixInput, SLIVER } from "../mix_input.ts";
import { FeedReader } from "./feed_reader.ts";
import type { VoiceWriter } from "./writer.ts";

/**
 * Gives the `frames` that a voice wrote before the output's frame `end`, interleaved. A voice with no
 * chain keeps no copy of its sound, which is worked out again here.
 */
export function replay(writer: VoiceWriter, end: number, frames: number): Float32Array {
  if (writer.history) return writer.history.read(end, frames);
  const { clock, channels } = writer.graph, samples = new Float32Array(channels * frames);
  if (!writer.input) return samples;
  const { feed } = writer.reader, { positioned } = writer.controls;
  const reader = new FeedReader(feed), fader = writer.newFader();
  reader.channels = writer.reader.channels;
  reader.step = writer.reader.step * writer.input.sampleRate / clock.sampleRate;
  if (positioned && reader.channels === 1) fader.position(positioned, true);
  else fader.spread(reader.channels);

  const head = clock.frameAt(writer.time);
  const first = Math.max(end - frames, Math.ceil(head - feed.behind / reader.step - SLIVER));
  const last = Math.min(end, Math.floor(head + SLIVER) - 1 + Number(reader.copies));
  if (first >= last) return samples;
  const buffer = new MixBuffer("a replayed voice", channels, end - frames);
  const input = new MixInput(clock, buffer, clock.sampleRate, 0);
  const back = Math.min(feed.behind, Math.round((head - first) * reader.step));
  feed.advance(-back);
  for (let frame = first, count; frame < last; frame += count) {
    count = Math.min(last - frame, reader.maxFrames);
    fader.mix(reader.read(count), input, frame);
  }
  feed.advance(back - reader.taken);
  buffer.copyTo(samples, end - frames);
  input.dispose();
  return samples;
}
