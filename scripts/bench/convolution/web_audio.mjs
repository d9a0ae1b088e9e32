// Renders the same scene as `sonal.ts`, with Node and node-web-audio-api.
import { readFileSync } from "node:fs";
import process from "node:process";

const { response, sound, seconds, webAudio } = JSON.parse(process.argv[2]);
const audio = await import(`${webAudio}/index.mjs`);
const context = new audio.OfflineAudioContext(2, seconds * 48000, 48000);

function load(path) {
  const samples = new Float32Array(new Uint8Array(readFileSync(path)).buffer);
  const buffer = context.createBuffer(2, samples.length / 2, 48000);
  for (const channel of [0, 1]) {
    buffer.copyToChannel(samples.filter((_, i) => i % 2 === channel), channel);
  }
  return buffer;
}

const convolver = new audio.ConvolverNode(context, { disableNormalization: true });
convolver.buffer = load(response);
const voice = new audio.AudioBufferSourceNode(context, { buffer: load(sound), loop: true });
voice.connect(convolver).connect(context.destination);
voice.start();
const before = process.cpuUsage();
const rendered = await context.startRendering();
const { user, system } = process.cpuUsage(before);
let energy = 0;
for (const channel of [0, 1]) {
  for (const sample of rendered.getChannelData(channel)) energy += sample * sample;
}
process.stdout.write(`${JSON.stringify({ cpuSeconds: (user + system) / 1e6, energy })}\n`);
