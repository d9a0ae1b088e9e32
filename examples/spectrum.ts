// Draws the spectrum of a file or URL in the terminal as it plays.
//   deno run -A examples/spectrum.ts song.flac
import { SonicEngine } from "@sonal/sonal";

const BARS = " ▁▂▃▄▅▆▇█";
const BANDS = 54;
const FLOOR_DB = -80;
/** Each band is a sixth of an octave, from 40 Hz up. */
const edgeOf = (band: number): number => 40 * 2 ** (band / 6);
const write = (text: string): number => Deno.stdout.writeSync(new TextEncoder().encode(text));

await using engine = new SonicEngine();
const playback = await engine.start(Deno.args[0]!);
while ((await playback.get_playback_state()).status === "playing") {
  const { bin_hz, db } = await engine.get_spectrum("master", 4096);
  const bars = Array.from({ length: BANDS }, (_, band) => {
    const level = Math.max(
      FLOOR_DB,
      ...db.slice(edgeOf(band) / bin_hz, edgeOf(band + 1) / bin_hz + 1),
    );
    return BARS[Math.min(8, Math.round(8 * (1 - level / FLOOR_DB)))];
  });
  write(`\r40 Hz ${bars.join("")} 20 kHz`);
  await new Promise((resolve) => setTimeout(resolve, 50));
}
write("\n");
