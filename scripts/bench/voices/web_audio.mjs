// Renders the same scene as `sonal.ts`, with Node and node-web-audio-api.
import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";

const { path, count, hrtf, seconds, out, webAudio } = JSON.parse(process.argv[2]);
const { OfflineAudioContext, AudioBufferSourceNode, GainNode, PannerNode, StereoPannerNode } =
  await import(`${webAudio}/index.mjs`);
const began = performance.now();
// The file is decoded at its own rate, so that the voices are resampled as they play.
const buffer = await new OfflineAudioContext(1, 1, 44100).decodeAudioData(
  new Uint8Array(readFileSync(path)).buffer,
);
const context = new OfflineAudioContext(2, seconds * 48000, 48000);
const master = new GainNode(context, { gain: 1 / count });
master.connect(context.destination);
for (let i = 0; i < count; i++) {
  const angle = 2 * Math.PI * i / count;
  const panner = hrtf
    ? new PannerNode(context, {
      panningModel: "HRTF",
      positionX: Math.sin(angle),
      positionZ: Math.cos(angle),
    })
    : new StereoPannerNode(context, { pan: Math.sin(angle) });
  const voice = new AudioBufferSourceNode(context, { buffer, loop: true });
  voice.connect(panner).connect(master);
  voice.start();
}
const rendered = await context.startRendering();
process.stdout.write(`${(performance.now() - began) / 1000}\n`);
writeFileSync(out, rendered.getChannelData(0).slice(-48000));
