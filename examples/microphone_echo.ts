// Plays the microphone back with an echo. Wear headphones, or the speakers will feed it.
//   deno run -A examples/microphone_echo.ts [SECONDS] [INPUT]
import { OpenALBackend, SonicEngine } from "@sonal/sonal";

const [seconds = "20", device_id] = Deno.args;

await using engine = new SonicEngine(new OpenALBackend({ latency: "low" }));
const microphone = await engine.start({ kind: "capture", device_id }, {
  chain: [{ type: "high_pass", hz: 80 }, { type: "delay", ms: 300, feedback: 0.4 }],
  stop_after_ms: 1000 * Number(seconds),
});
await microphone.ended;
