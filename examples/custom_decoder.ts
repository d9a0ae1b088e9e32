// Installs tune_decoder.ts after the built-in decoders, and plays a tune through it.
import { SonicEngine } from "@sonal/sonal";

await using engine = new SonicEngine();
await engine.install_decoder(1, import.meta.resolve("./tune_decoder.ts"));
const data = new TextEncoder().encode("TUNE 440 550 660 880");
const tune = await engine.start({ kind: "memory", data });
await tune.ended;
