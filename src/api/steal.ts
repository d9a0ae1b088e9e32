/**
 * Which playback ends when there are too many of the lowest priority. With `"none"`, the new one
 * does.
 */
export type Steal = "oldest" | "quietest" | "none";
