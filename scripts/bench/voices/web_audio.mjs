// Renders the same scene as `sonal.ts`, with Node and node-web-audio-api.
import { readFileSync, writeFileSync } from "node:fs";
import process from "node:process";

const { path, count, hrtf, buses, seconds, out, webAudio } = JSON.parse(process.argv[2]);
const audio = await import(`${webAudio}/index.mjs`);
const began = performance.now();
// The file is decoded at its own rate, so that the voices are resampled as they play.
const buffer = await new audio.OfflineAudioContext(1, 1, 44100).decodeAudioData(
  new Uint8Array(readFileSync(path)).buffer,
);
const context = new audio.OfflineAudioContext(2, seconds * 48000, 48000);

function playVoices() {
  const master = new audio.GainNode(context, { gain: 1 / count });
  master.connect(context.destination);
  for (let i = 0; i < count; i++) {
    const angle = 2 * Math.PI * i / count;
    const panner = hrtf
      ? new audio.PannerNode(context, {
        panningModel: "HRTF",
        positionX: Math.sin(angle),
        positionZ: Math.cos(angle),
      })
      : new audio.StereoPannerNode(context, { pan: Math.sin(angle) });
    const voice = new audio.AudioBufferSourceNode(context, { buffer, loop: true });
    voice.connect(panner).connect(master);
    voice.start();
  }
}

function playChains() {
  const filter = (options) => new audio.BiquadFilterNode(context, options);
  const inputs = Array.from({ length: buses }, () => {
    // Each bus has one gain node, which is less work than one for each voice.
    const input = new audio.GainNode(context, { gain: 1 / count });
    input
      .connect(filter({ type: "lowshelf", frequency: 200, gain: 3 }))
      .connect(filter({ type: "peaking", frequency: 1500, gain: -4, Q: 1 }))
      .connect(filter({ type: "highshelf", frequency: 6000, gain: 2 }))
      .connect(
        new audio.DynamicsCompressorNode(context, {
          threshold: -30,
          ratio: 4,
          knee: 0,
          attack: 0.01,
          release: 0.1,
        }),
      )
      .connect(context.destination);
    return input;
  });
  for (let i = 0; i < count; i++) {
    const voice = new audio.AudioBufferSourceNode(context, { buffer, loop: true });
    voice
      .connect(filter({ type: "lowpass", frequency: 2000 + 50 * i, Q: -3.01 }))
      .connect(new audio.StereoPannerNode(context, { pan: Math.sin(i) }))
      .connect(inputs[i % buses]);
    voice.start();
  }
}

if (buses) playChains();
else playVoices();
const rendered = await context.startRendering();
process.stdout.write(`${(performance.now() - began) / 1000}\n`);
writeFileSync(out, rendered.getChannelData(0).slice(-48000));
