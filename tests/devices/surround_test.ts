import { assert } from "../support/assert.ts";
import { sonal } from "../support/process.ts";
import { Pulse, realTimeTest } from "../support/pulse.ts";
import { gainsOfTones, identity, RATE, tonePerChannel, trim } from "../support/signals.ts";

const FRONT = "front-left,front-right", SIX = `${FRONT},front-center,lfe`;
const CASES = [
  ["5.1", 6, `${SIX},rear-left,rear-right`, identity(6)],
  ["5.1", 6, `${SIX},side-left,side-right`, identity(6)],
  ["7.1", 8, `${SIX},rear-left,rear-right,side-left,side-right`, identity(8)],
  ["quad", 4, `${FRONT},rear-left,rear-right`, identity(4)],
  ["5.1", 6, FRONT, [[1, 0, 0.7, 0, 0.7, 0], [0, 1, 0.7, 0, 0, 0.7]]],
  ["5.1", 2, `${SIX},rear-left,rear-right`, [[1, 0], [0, 1], [0, 0], [0, 0], [0, 0], [0, 0]]],
];

realTimeTest(
  "each channel reaches its speaker, and a device with fewer gets a downmix",
  async () => {
    await using pulse = await Pulse.start();
    for (const [i, [layout, channels, map, expected]] of CASES.entries()) {
      await pulse.plug(`s${i}`, { map });
      const path = pulse.folder.wav(tonePerChannel(channels, RATE / 2), { channels });
      const { code, stderr } = await sonal([
        "play",
        path,
        "--layout",
        layout,
        "--device",
        `Sink S${i}`,
      ]);
      assert.equal(code, 0, stderr);
      const heard = await pulse[`s${i}`].all(),
        speakers = expected.length,
        first = heard.findIndex(Boolean);
      assert.deepEqual(
        gainsOfTones(heard.subarray(first - first % speakers), speakers, channels),
        expected,
        map,
      );
    }
    await pulse.plug("m", { map: "mono" });
    await sonal([
      "play",
      pulse.folder.wav(tonePerChannel(6, RATE / 2), { channels: 6 }),
      "--layout",
      "5.1",
      "--device",
      "Sink M",
    ]);
    assert.deepEqual(gainsOfTones(trim(await pulse.m.all()), 1, 6)[0].map(Boolean), [
      true,
      true,
      true,
      false,
      true,
      true,
    ]);
  },
);
