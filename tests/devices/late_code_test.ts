import { above, assert } from "../support/assert.ts";
import { asset } from "../support/files.ts";
import { program } from "../support/process.ts";
import { Pulse, realTimeTest } from "../support/pulse.ts";
import { peak, RATE, tone } from "../support/signals.ts";

/** An import map under which each of `paths` holds its thread for longer than any lead lasts. */
function slowed(folder, paths) {
  const imports = {};
  for (const [i, path] of paths.entries()) {
    const url = new URL(`../../${path}`, import.meta.url);
    const code = `export * from "${url}?real";
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 700);`;
    imports[url] = `file://${folder.write(`slow-${i}.ts`, code)}`;
  }
  return folder.write("imports.json", JSON.stringify({ imports }));
}

realTimeTest(
  "loading the code for speech and generators leaves no gap, but with quick_start",
  async () => {
    await using pulse = await Pulse.start("a");
    const { folder } = pulse;
    const map = slowed(folder, [
      "src/sources/speech/speech.ts",
      "src/sources/generate/open_generator.ts",
    ]);
    async function underruns(quick_start) {
      const code =
        `const backend = new OpenALBackend({ latency: "high", quick_start: ${quick_start} });
      await using engine = new SonicEngine(backend);
      const settle = () => new Promise((resolve) => setTimeout(resolve, 200));
      await engine.play(${JSON.stringify(asset(folder.wav(tone(400, RATE))))}, { loop: true });
      await engine.get_model_status().then(settle);
      await engine.play({ kind: "generator", sound: "brook" }).then(settle);
      console.log((await engine.get_health()).underruns);`;
      const permissions = ["-A", "--no-lock", `--import-map=${map}`];
      const { stdout, stderr } = await program(folder, code, { permissions });
      assert.equal(stderr, "");
      return parseInt(stdout);
    }
    assert.equal(await underruns(false), 0);
    above(await underruns(true), 0);
    above(peak(await pulse.a.all()), 0.4);
  },
);
