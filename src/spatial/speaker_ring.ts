/** Degrees to the right of straight ahead, by the number of channels and then by speaker. */
const ANGLES: Record<number, Record<string, number>> = {
  4: { L: -45, R: 45, l: -135, r: 135 },
  6: { L: -30, R: 30, C: 0, l: -110, r: 110 },
  8: { L: -30, R: 30, C: 0, l: -150, r: 150, "<": -90, ">": 90 },
};

/** Speakers that surround the listener. A sound is shared, at constant power, by the two nearest. */
export class SpeakerRing {
  /** Each channel's gain, as of the last `pan`. */
  readonly gains: Float64Array;
  /** The speakers clockwise from the back left, and then the first one again. */
  readonly #stops: { channel: number; angle: number }[];

  constructor(speakers: string) {
    this.gains = new Float64Array(speakers.length);
    const stops = Object.entries(ANGLES[speakers.length]!)
      .map(([speaker, degrees]) => ({
        channel: speakers.indexOf(speaker),
        angle: degrees * Math.PI / 180,
      }))
      .sort((a, b) => a.angle - b.angle);
    this.#stops = [...stops, { channel: stops[0]!.channel, angle: stops[0]!.angle + 2 * Math.PI }];
  }

  /** Takes the level part of a direction of length 1. What is above or below goes to every speaker. */
  pan(right: number, back: number): void {
    const stops = this.#stops, count = stops.length - 1;
    let angle = Math.atan2(right, -back), next = 1;
    if (angle < stops[0]!.angle) angle += 2 * Math.PI;
    while (next < count && stops[next]!.angle < angle) next++;
    const from = stops[next - 1]!, to = stops[next]!;
    const level = Math.min(1, right * right + back * back), everywhere = (1 - level) / count;
    const share = Math.sin(Math.PI / 2 * (angle - from.angle) / (to.angle - from.angle)) ** 2;
    for (const { channel } of stops) {
      const own = channel === to.channel ? share : channel === from.channel ? 1 - share : 0;
      this.gains[channel] = Math.sqrt(level * own + everywhere);
    }
  }
}
