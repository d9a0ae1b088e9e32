import { Repairs } from "../../src/dsp/repairs.ts";
import { SharedControls } from "../../src/graph/controls.ts";
import { Graph } from "../../src/graph/graph.ts";
import { Voice } from "../../src/graph/voice/voice.ts";
import { StreamFeed } from "../../src/sources/feed/stream_feed.ts";
import { assert, below, near } from "../support/assert.ts";
import { click, INAUDIBLE, left, tone } from "../support/signals.ts";

const LOW_RATE = 8000, BLOCK = 160, BURST = 400;

for (const error of [-500e-6, 500e-6]) {
  Deno.test(`an input whose clock is off by ${error * 1e6} ppm keeps its delay for ten minutes`, async () => {
    let waiting, given = 0, starved = 0;
    const source = {
      sampleRate: LOW_RATE,
      channels: 1,
      frames: null,
      pace: "live",
      details: { burstSeconds: 0.06 },
      read: (into) => new Promise((resolve) => waiting = { into, resolve }),
    };
    const controls = new SharedControls("LR", new Repairs(assert.fail)),
      feed = new StreamFeed(source, null, 0, "it", false);
    const graph = new Graph({
      sampleRate: LOW_RATE,
      hrtf: false,
      cushionSeconds: 0.044,
      leadSeconds: 0,
      controls,
    });
    new Voice(graph, controls.addBus(), feed, {}, {
      soundingChanged() {},
      starved: () => starved++,
      refilled() {},
    }).start(0, "near");
    const output = new Float32Array(2 * 600 * LOW_RATE), held = [];
    for (let frame = 0; frame < 600 * LOW_RATE; frame += BLOCK) {
      for (let turn = 0; turn < 4; turn++) await null;
      if (given + BURST <= frame * (1 + error)) {
        waiting.into.set(tone(100, BURST, { rate: LOW_RATE, phase: 0 }));
        waiting.resolve(BURST);
        given += BURST;
      }
      graph.render(output.subarray(2 * frame, 2 * (frame + BLOCK)));
      held.push((frame * (1 + error) - given + feed.buffered) / LOW_RATE);
    }
    graph.dispose();
    const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
    // Left alone, it would have moved by 300 ms.
    near(mean(held.slice(-500)), mean(held.slice(50, 150)), 0.02);
    assert.equal(starved, 0);
    below(click(left(output).subarray(LOW_RATE), 100, LOW_RATE), INAUDIBLE / 10);
  });
}
