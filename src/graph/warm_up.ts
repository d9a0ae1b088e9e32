import type { PlayOptions } from "../api/playback.ts";
import { Repairs } from "../dsp/repairs.ts";
import { ClipFeed } from "../sources/feed/clip_feed.ts";
import { SharedControls } from "./controls.ts";
import { Graph } from "./graph.ts";
import { Voice } from "./voice/voice.ts";
import type { VoiceOwner } from "./voice/owner.ts";

const BLOCKS = 24;
const BLOCK_FRAMES = 128;
const KINDS: PlayOptions[] = [{}, { rate: 0.9 }, { rate: 1.5 }, { position: [0, 0, -1] }];

const NOBODY: VoiceOwner = {
  followed: false,
  admit() {},
  soundingChanged() {},
  starved() {},
  refilled() {},
  crossfading() {},
  finished() {},
  followersData: () => null,
};

/**
 * Renders a moment of silence by the usual paths, and throws it away. The first time, compiling the
 * code and making the filters takes longer than a low-latency queue lasts.
 */
export function warmUp(sampleRate: number, speakers: string): void {
  const controls = new SharedControls(speakers, new Repairs(() => {})), bus = controls.addBus();
  const graph = new Graph({
    sampleRate,
    hrtf: false,
    cushionSeconds: 0,
    leadSeconds: 0,
    controls,
    warn() {},
  });
  for (const [channels, ownRate] of [[1, 44_100], [2, 48_000]] as const) {
    const clip = {
      samples: new Float32Array(4096),
      sampleRate: ownRate,
      channels,
      details: {},
      warnings: [],
    };
    for (const options of KINDS) {
      const voice = new Voice(graph, bus, new ClipFeed(clip, null, 0), options, NOBODY);
      voice.controls.volume.rampTo(0, 0.01);
      voice.controls.positioned?.position.rampTo([1, 0, 0], 0);
      voice.start(0, "near");
    }
  }
  const block = new Float32Array(speakers.length * BLOCK_FRAMES);
  for (let i = 0; i < BLOCKS; i++) graph.render(block);
  graph.dispose();
}
