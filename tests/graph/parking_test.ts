import { Repairs } from "../../src/dsp/repairs.ts";
import { SharedControls } from "../../src/graph/controls.ts";
import { Graph } from "../../src/graph/graph.ts";
import { Voice } from "../../src/graph/voice/voice.ts";
import { STEREO } from "../../src/dsp/speakers.ts";
import { ClipFeed } from "../../src/sources/feed/clip_feed.ts";
import { above, assert, sameSamples } from "../support/assert.ts";
import { join, noise, RATE } from "../support/signals.ts";

const KINDS = {
  plain: {},
  pitched: { rate: 0.9, initial_pan: 0.3 },
  positioned: { position: [2, 0, -1] },
  virtual: { position: [0, 0, -99], distance: { model: "linear", max: 30 } },
};

/** Renders one voice, and counts the blocks after which it was parked. */
function render(options, mayPark) {
  const controls = new SharedControls(STEREO, new Repairs(assert.fail));
  const setup = { sampleRate: RATE, hrtf: false, cushionSeconds: 0, leadSeconds: 0 };
  const graph = new Graph({ ...setup, controls, warn: assert.fail });
  const clip = { samples: noise(RATE), sampleRate: 44_100, channels: 1, details: {}, warnings: [] };
  const owner = { followed: false, soundingChanged() {}, finished: assert.fail };
  const voice = new Voice(graph, controls.addBus(), new ClipFeed(clip, null, 0), options, owner);
  if (!mayPark) voice.parker.tryToPark = () => {};
  voice.start(0, "near");
  let parked = 0;
  const blocks = Array.from({ length: 100 }, () => {
    const block = new Float32Array(2 * 256);
    graph.render(block);
    parked += Number(voice.parker.parked);
    return block;
  });
  graph.dispose();
  return { samples: join(...blocks), parked };
}

for (const [kind, options] of Object.entries(KINDS)) {
  Deno.test(`a ${kind} voice is parked, and sounds as it would if it were not`, () => {
    const { samples, parked } = render(options, true);
    above(parked, 90);
    sameSamples(samples, render(options, false).samples, 1e-4);
  });
}
