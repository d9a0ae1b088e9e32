import { needs } from "../../scripts/lib/testing/needs.ts";
import { LIMITS } from "../../mod.ts";
import { above, assert, below, fails, until } from "../support/assert.ts";
import { MixingStudio } from "../support/mixing.ts";
import { peak, rms } from "../support/signals.ts";
import { site } from "../support/site.ts";

const HOUR = 3_600_000;

Deno.test("announcements wait in the state, soonest first, until they are cancelled", async () => {
  await using app = site();
  const say = (text, inMs, more) => app.ask("POST say", { text, inMs, ...more });
  const waiting = async () => (await app.ask("GET state"))[1].announcements.map(({ text }) => text);
  const [, bread] = await say("The bread is done.", 2 * HOUR);
  await say("Tea.", HOUR);
  assert.deepEqual(await waiting(), ["Tea.", "The bread is done."]);
  assert.equal(await app.status(`DELETE announcements/${bread.id}`), 200);
  assert.equal(await app.status(`DELETE announcements/${bread.id}`), 404);

  const refused = [
    await say("Tea.", HOUR, { voice: "nobody" }),
    await say("Tea.", HOUR, { wait: true }),
    await say("Tea.", LIMITS.announcement_delay_ms + 1),
    await say("a".repeat(LIMITS.announcement_characters + 1), HOUR),
  ];
  assert.deepEqual(refused.map(([status]) => status), [400, 400, 400, 400]);
  assert.deepEqual(await waiting(), ["Tea."]);
  app.mixer.announcements.close();
});

Deno.test("an announcement that the machine slept through is reported, and not spoken", async () => {
  await using studio = new MixingStudio();
  const { mixer } = studio;
  mixer.announcements.add("Tea.", HOUR);
  studio.jump(2 * HOUR);
  assert.match((await until(() => mixer.state.error)).message, /"Tea\." was missed/);
  assert.deepEqual([mixer.state.announcements, await studio.engine.list_playbacks()], [[], []]);
  await fails(
    Promise.try(() => mixer.announcements.add("", HOUR)),
    "synthesis_validation_failed",
    "no words",
  );
});

Deno.test("at its time a chime and then the words are heard, though the mix is paused", async () => {
  needs("model");
  await using studio = new MixingStudio({ wholeEngine: true });
  const { mixer, engine } = studio;
  await engine.preload_model();
  await mixer.add("heavy-rain");
  await mixer.pause();
  mixer.announcements.add("The tea is ready.", HOUR, { chime: true });
  await studio.render(1);
  assert.equal(peak(await studio.render(1)), 0);
  studio.jump(HOUR);
  await until(async () => (await engine.list_playbacks()).at(2)?.waiting_for === "turn");
  await mixer.pause();
  const chime = await studio.render(1.1), words = await studio.render(1);
  above(peak(chime), 0.05);
  below(peak(chime), 0.5);
  above(rms(words), 0.03);
  assert.deepEqual([mixer.state.others, studio.log.at(-1)], [
    [],
    'Announcing "The tea is ready.".',
  ]);
});
