import { PLANE, SCRATCH } from "../dsp/kernels.ts";
import { MixBuffer } from "../dsp/mix_buffer.ts";
import { FeedReader } from "./feed_reader.ts";
import { Input, SLIVER } from "./input.ts";
import type { Voice } from "./voice.ts";

/**
 * The `frames` that a voice gave before the output's frame `end`, interleaved. One with no chain keeps
 * no copy of its sound, which is worked out again here, so that a meter costs nothing until it is read.
 */
export function replay(
  { writer, graph, feed, controls }: Voice,
  end: number,
  frames: number,
): Float32Array {
  if (writer.history) return writer.history.read(end, frames);
  const { clock, channels } = graph, samples = new Float32Array(channels * frames);
  if (!writer.input) return samples;
  const reader = new FeedReader(feed), fader = writer.newFader();
  reader.channels = writer.reader.channels;
  reader.step = writer.reader.step * writer.input.sampleRate / clock.sampleRate;
  if (controls.placed && reader.channels === 1) fader.place(controls.placed, true);
  else fader.spread(reader.channels);

  const head = clock.frameAt(writer.time);
  const first = Math.max(end - frames, Math.ceil(head - feed.behind / reader.step - SLIVER));
  const last = Math.min(end, Math.floor(head + SLIVER) - 1 + Number(reader.copies));
  if (first >= last) return samples;
  const input = new Input(clock, new MixBuffer(channels, end - frames), clock.sampleRate, 0);
  const back = Math.min(feed.behind, Math.round((head - first) * reader.step));
  feed.advance(-back);
  for (let frame = first, count; frame < last; frame += count) {
    count = Math.min(last - frame, reader.mostFrames);
    const from = reader.read(count, SCRATCH.read);
    fader.mix(from, reader.channels === 1 ? 0 : PLANE, input, frame, count);
  }
  feed.advance(back - reader.taken);
  input.buffer.copyTo(samples, end - frames);
  input.dispose();
  return samples;
}
