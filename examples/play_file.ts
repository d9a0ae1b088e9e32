// Plays the file or URL named on the command line.
import { SonicEngine } from "@sonal/sonal";

await using engine = new SonicEngine();
const playback = await engine.start(Deno.args[0]!, { fade_in_ms: 500 });
await playback.ended;
