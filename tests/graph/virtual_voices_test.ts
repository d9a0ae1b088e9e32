import { above, assert, below, near, sameSamples } from "../support/assert.ts";
import {
  click,
  decibels,
  INAUDIBLE,
  join,
  left,
  noise,
  peak,
  RATE,
  right,
  rms,
  tone,
} from "../support/signals.ts";
import { Studio } from "../support/studio.ts";

const distance = { model: "linear", max: 30 };

for (const rate of [1, 1.37]) {
  Deno.test(`a virtual voice at rate ${rate} comes back where a heard one would be`, async () => {
    const ending = async (away) => {
      await using studio = new Studio();
      const { engine } = studio, sound = await studio.load(noise(30_011));
      const voice = sound.play({ loop: true, rate, position: [0, 0, -5], distance });
      await studio.render(0.1);
      if (away) await engine.set_listener({ position: [0, 0, 500] });
      await studio.render(0.1);
      assert.equal(peak(await studio.render(3)) === 0, away);
      assert.equal((await studio.state(voice.id)).virtual ?? false, away);
      assert.equal((await engine.get_health()).virtual_playbacks, Number(away));
      await engine.set_listener({ position: [0, 0, 0] });
      await studio.render(0.1);
      return await studio.render(0.2);
    };
    sameSamples(await ending(true), await ending(false), 1e-4);
  });
}

Deno.test("a virtual voice ends when its sound would have", async () => {
  await using studio = new Studio();
  const voice = (await studio.load(noise(RATE))).play({ initial_volume: 0 });
  await studio.render(0.9);
  near((await studio.state(voice.id)).position_ms, 900, 1);
  await studio.render(0.2);
  assert.equal(await voice.ended, "completed");
});

Deno.test("occlusion lowers the level by 12 dB and the treble by more, and ramps cleanly", async () => {
  const loss = async (hertz) => {
    await using studio = new Studio();
    const voice = (await studio.load(tone(hertz, RATE))).play({ loop: true });
    const open = left(await studio.render(0.2));
    voice.set_occlusion(1, 100);
    const closed = left(await studio.render(0.4));
    if (hertz < 100) below(click(join(open, closed).slice(2000), hertz), INAUDIBLE);
    return decibels(rms(open.slice(-4800)) / rms(closed.slice(-4800)));
  };
  near(await loss(50), 12, 0.5);
  above(await loss(4000), 30);
});

Deno.test("a source that passes through the listener's head crosses smoothly", async () => {
  await using studio = new Studio();
  const voice = (await studio.load(tone(200, RATE))).play({ loop: true, position: [0.01, 0, 0] });
  const beside = await studio.render(0.2);
  below(decibels(rms(right(beside)) / rms(left(beside))), 1.5);
  voice.set_spatial_position(1, 0, 0, 50);
  await studio.render(0.1);
  voice.set_spatial_position(-1, 0, 0, 500);
  const passing = await studio.render(0.6);
  below(click(left(passing), 200), INAUDIBLE);
  below(click(right(passing), 200), INAUDIBLE);
});
