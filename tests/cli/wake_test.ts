import { wake } from "../../cli/ctl/wake.ts";
import { UsageError } from "../../cli/flags/arguments.ts";
import { printWarnings } from "../../cli/terminal/warnings.ts";
import { assert } from "../support/assert.ts";
import { site } from "../support/site.ts";

/** Runs a line of `ctl wake`, in which flags are written as `--name=value`. */
function ctlOf(api) {
  const ask = async (method, path, body) => {
    const [status, answer] = await api.ask(`${method} ${path.slice(1)}`, body);
    return status === 200 ? answer : Promise.reject(new Error(answer.error));
  };
  return (line) => {
    const words = line.split(" ").filter(Boolean), isFlag = (word) => word.startsWith("--");
    const flags = new Map(words.filter(isFlag).map((word) => word.slice(2).split("=")));
    return wake(ask, { flags }, words.filter((word) => !isFlag(word)));
  };
}

const DAILY = "mon,tue,wed,thu,fri,sat,sun";
const listed = async (api) =>
  (await api.mixer.schedules.list()).map(({ time, days }) => `${time} ${days}`);

Deno.test("wake off takes out only the alarms and the days that it names", async () => {
  await using api = site();
  const ctl = ctlOf(api);
  await ctl("06:45 pond --days=mon-fri");
  await ctl("06:45 pond --days=sat,sun");
  await ctl("9 pm pond --days=fri,sat");
  const before = await listed(api);
  for (const line of ["off 25:00", "off 06:45 --duration=5", "off 06:45 --days="]) {
    await assert.rejects(ctl(line), UsageError, line);
  }
  await assert.rejects(ctl("off 21:00 --days=mon"), /no schedule at 21:00 on mon/);
  await assert.rejects(ctl("off 06:45 seaside"), /no schedule named "seaside" at 06:45/);
  await assert.rejects(wake(assert.fail, { flags: new Map() }, ["off", ""]), /is empty/);
  assert.deepEqual(await listed(api), before);

  assert.match(
    (await ctl("off 6:45:00 --days=fri")).message,
    /^Took fri out .* mon,tue,wed,thu: Pond/,
  );
  assert.deepEqual(await listed(api), ["06:45 mon,tue,wed,thu", "06:45 sat,sun", "21:00 fri,sat"]);
  assert.match((await ctl("off --days=weekends")).message, /^Deleted .*sat,sun: Pond.\nTook sat/);
  assert.deepEqual(await listed(api), ["06:45 mon,tue,wed,thu", "21:00 fri"]);
  await ctl("7am morning-woods");
  await ctl("8am Morning Woods");
  await ctl("9am bell");
  await ctl("off 8 am morning woods");
  await ctl("off bell");
  assert.deepEqual(await listed(api), ["06:45 mon,tue,wed,thu", "21:00 fri", "07:00 " + DAILY]);
  await ctl("off morning-woods");
  assert.deepEqual(await listed(api), ["06:45 mon,tue,wed,thu", "21:00 fri"]);
  assert.match((await ctl("off")).message, /^Deleted .*06:45.*\nDeleted .*21:00/);
  assert.equal((await ctl("")).message, "No wake-up is set.");
});

Deno.test("a terminal is told which problem is over", () => {
  const listeners = {}, said = [];
  printWarnings(
    { on: (event, listener) => listeners[event] = listener },
    (line) => said.push(line),
  );
  const radio = '"St. Elsewhere" has dropped. Trying again.', device = "There is no device.";
  for (const problems of [[radio], [radio, device], [device], []]) {
    listeners.health_changed({ problems });
  }
  assert.deepEqual(said, [
    'This problem is over: "St. Elsewhere" has dropped.',
    "This problem is over: There is no device.",
  ]);
});
