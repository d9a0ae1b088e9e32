import type { Alarm } from "../alarm/alarm.ts";
import type { Mix } from "../mix/mix.ts";

/** The inner parts of each mixer, which a restart needs and its public class does not show. */
export const PARTS = new WeakMap<object, { mix: Mix; alarm: Alarm }>();
