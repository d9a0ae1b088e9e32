import { ClipFeed } from "../../src/sources/feed/clip_feed.ts";
import { StretchFeed } from "../../src/sources/stretch/stretch_feed.ts";
import { above, assert, below, near, sameSamples } from "../support/assert.ts";
import {
  channel,
  decibels,
  fitTone,
  interleave,
  join,
  noise,
  peak,
  RATE,
  rms,
  sampled,
  tone,
} from "../support/signals.ts";

const TEMPOS = [0.25, 0.8, 1.5, 4];

function feedOf(samples, tempo, { channels = 1, sampleRate = RATE } = {}) {
  const feed = new StretchFeed(
    new ClipFeed({ samples, channels, sampleRate, details: {} }, null, 0),
  );
  feed.tempo = tempo;
  return feed;
}

function take(feed, frames = feed.buffered, block = 500) {
  const samples = new Float32Array(frames * feed.channels);
  for (let at = 0; at < frames; at += block) {
    feed.peek(0, Math.min(block, frames - at), samples, at * feed.channels);
    feed.advance(Math.min(block, frames - at));
  }
  return samples;
}

Deno.test("low tones, high tones and chords keep their level and stay 40 dB clean", () => {
  for (
    const notes of [[41.2], [100], [3001], [15_000], [261.63, 329.63, 392], [110, 277.2, 1318]]
  ) {
    for (const tempo of TEMPOS) {
      const input = sampled(
        (tempo + 0.2) * RATE,
        (i) =>
          notes.reduce((sum, hertz) => sum + 0.2 * Math.sin(2 * Math.PI * hertz * i / RATE), 0),
      );
      const output = take(feedOf(input, tempo)).subarray(0.4 * RATE, 0.9 * RATE);
      const what = `${notes} Hz at ${tempo}`;
      for (const hertz of notes) near(fitTone(output, hertz).level, 0.2, 0.005, what);
      above(decibels(rms(output) / rms(without(output, notes))), 40, what);
    }
  }
});

/** What is left when the best fit of each note has been taken away. */
function without(samples, notes) {
  const rest = samples.slice();
  for (const hertz of [...notes, ...notes]) {
    for (const phase of [0, Math.PI / 2]) {
      const wave = tone(hertz, rest.length, { level: Math.SQRT2, phase });
      let share = 0;
      for (let i = 0; i < rest.length; i++) share += rest[i] * wave[i] / rest.length;
      for (let i = 0; i < rest.length; i++) rest[i] -= share * wave[i];
    }
  }
  return rest;
}

Deno.test("a tone stays clean at other sample rates", () => {
  for (const rate of [8000, 22_050, 96_000]) {
    const output = take(feedOf(tone(700, 1.5 * rate, { rate }), 1.5, { sampleRate: rate }));
    above(fitTone(output.subarray(rate >> 2, 0.8 * rate), 700, rate).snr, 60, `${rate} Hz`);
  }
});

Deno.test("the levels and phases between channels are kept, for any number of them", () => {
  const hiss = noise(RATE / 2, 1, 0.01), note = tone(523, RATE / 2);
  for (const gains of [[1, -1], [0, 1], [1, 0.5, -0.25], [0.5, 1, 0, -1, 0.25, 1]]) {
    const channels = gains.length;
    const input = interleave(...gains.map((gain) => note.map((x, i) => gain * (x + hiss[i]))));
    const output = take(feedOf(input, 0.7, { channels }));
    const loudest = channel(output, gains.indexOf(1), channels);
    near(fitTone(loudest.subarray(9600, 14_400), 523).level, 0.5, 0.01);
    for (const [index, gain] of gains.entries()) {
      sameSamples(channel(output, index, channels), loudest.map((x) => gain * x), 1e-6);
    }
  }
});

Deno.test("each attack is played once, whole and on time", () => {
  const gap = 12_007, burst = noise(200).fill(0.5, 0, 1), input = new Float32Array(6 * gap);
  for (let i = 0; i < 6; i++) input.set(burst, i * gap);
  for (const tempo of [1 / 16, 1.1, 2, ...TEMPOS]) {
    const output = take(feedOf(input, tempo));
    for (let i = 0; i < 6; i++) {
      const at = output.findIndex((sample) => Math.abs(sample) > 0.1);
      near(at, i * gap / tempo, 1 + 1 / tempo, `attack ${i} at ${tempo}`);
      sameSamples(output.subarray(at, at + 200), burst, 0.01);
      output.fill(0, at, at + 200);
    }
    below(peak(output), 0.01);
  }
});

Deno.test("a sound of any length comes out at the right one, with its own first and last frames", () => {
  for (const tempo of [1 / 16, ...TEMPOS, 16]) {
    for (const frames of [0, 1, 100, 1000, 3000, 24_001]) {
      const input = noise(frames), feed = feedOf(input, tempo), output = take(feed);
      assert.equal(output.length, Math.ceil(frames / tempo));
      assert.equal(feed.buffered, 0);
      assert.ok(output.every(Number.isFinite));
      if (frames < 24_000) continue;
      sameSamples(output.subarray(0, 700), input.subarray(0, 700));
      sameSamples(output.subarray(-10), input.subarray(-10), 0.005);
      assert.equal(feed.position(0), frames);
    }
  }
});

Deno.test("at a tempo of 1 the samples are the source's, also after another tempo", () => {
  const hiss = noise(2 * RATE, 1, 0.01), input = tone(440, 2 * RATE).map((x, i) => x + hiss[i]);
  const feed = feedOf(input, 1);
  sameSamples(take(feed, 10_000), input.subarray(0, 10_000));
  feed.tempo = 1.37;
  take(feed, 10_000);
  feed.tempo = 1;
  take(feed, RATE / 2);
  const position = feed.position(0);
  sameSamples(take(feed), input.subarray(position));
});

Deno.test("the size of the reads changes nothing, and frames that were taken can be taken again", () => {
  const input = noise(3 * RATE), whole = take(feedOf(input, 1.5), undefined, 8192);
  const feed = feedOf(input, 1.5), first = take(feed, 70_000, 37);
  above(feed.behind, 30_000);
  feed.advance(-30_000);
  sameSamples(join(first.subarray(0, 40_000), take(feed)), whole);
});

Deno.test("positions are the source's, from before it was wrapped and across changes of tempo", () => {
  const source = new ClipFeed({ samples: noise(RATE), channels: 1, sampleRate: RATE }, null, 0);
  source.advance(5000);
  const feed = new StretchFeed(source), earlier = new Float32Array(5000);
  feed.peek(-5000, 5000, earlier, 0);
  sameSamples(earlier, noise(5000));
  feed.tempo = 2;
  take(feed, 7200);
  feed.tempo = 0.5;
  // Frames that are passed over unread, as a voice out of earshot's are, must count alike.
  feed.advance(1000);
  assert.deepEqual(
    [0, 1000, 2000, 8200, 9200, 20_000].map((lag) => feed.position(lag)),
    [19_900, 19_400, 17_400, 5000, 4000, 0],
  );
  feed.seek(30_000);
  assert.deepEqual([feed.position(100), feed.behind, feed.buffered], [30_000, 0, 36_000]);
});
