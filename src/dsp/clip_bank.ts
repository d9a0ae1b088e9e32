import type { HotClip } from "./hot_clip.ts";
import { heap, kernels, SCRATCH } from "./kernels.ts";
import { type GainPair, type PlanarBuffer, WorkBuffer } from "./planar_buffer.ts";
import type { SincFilter } from "./sinc_filter.ts";

/** The kernel `mix_four` takes this many sounds, and stores a quarter as often as four mixes would. */
const BATCH = 4;

/** A stretch of a mono clip that is read at one speed, and added with gains along one line. */
export interface BankedClip {
  readonly samples: Float32Array;
  readonly hot: HotClip;
  /** The clip's frame at `frame`, which is one of the target's, and how far past it the reading is. */
  readonly position: number;
  readonly fraction: number;
  readonly frame: number;
  readonly step: number;
  /** The filter that reads between frames, or null if the samples are taken as they are. */
  readonly filter: SincFilter | null;
  /** The gains, which are moved on along their line. */
  readonly gains: GainPair;
}

/** The first channels each take one sound of a batch, and the next takes a clip's own frames. */
const work = new WorkBuffer("a batch of banked clips");
const sources = new Int32Array(BATCH);

/** Adds many clips into the front pair of `target`, whose first frame is `frame`. */
export function mixClips(clips: readonly BankedClip[], target: PlanarBuffer, frame: number): void {
  const { offset: rooms, stride } = work.sized(BATCH + 1, 0);
  const { offset: left, frames } = target, right = left + target.stride;
  let count = 0;
  for (let i = 0; i < clips.length; i++) {
    const clip = clips[i]!, { gains, filter } = clip, room = rooms + count * stride;
    let from = room;
    if (filter) {
      const { step } = clip, { taps } = filter;
      const travelled = clip.fraction + (frame - clip.frame) * step,
        whole = Math.floor(travelled + 1e-9);
      const fraction = Math.max(0, travelled - whole),
        length = (fraction + frames * step | 0) + taps + 1;
      const start = clip.position + whole + 1 - (taps >> 1) | 0;
      const own = offsetOf(clip, start, length, rooms + BATCH * stride);
      kernels.interpolate(own, room, frames, fraction, step, filter.rows, taps, filter.phases);
    } else {
      from = offsetOf(clip, clip.position + frame - clip.frame | 0, frames, room);
    }
    if (gains.leftSlope !== 0 || gains.rightSlope !== 0) {
      const { leftSlope, rightSlope } = gains;
      kernels.mix(from, from, left, right, frames, gains.left, leftSlope, gains.right, rightSlope);
      gains.left += frames * leftSlope;
      gains.right += frames * rightSlope;
      continue;
    }
    heap[SCRATCH + 2 * count] = gains.left;
    heap[SCRATCH + 2 * count + 1] = gains.right;
    sources[count++] = from;
    if (count < BATCH) continue;
    kernels.mix_four(sources[0]!, sources[1]!, sources[2]!, from, SCRATCH, left, right, frames);
    count = 0;
  }
  for (let i = 0, at = SCRATCH; i < count; i++, at += 2) {
    kernels.mix(sources[i]!, sources[i]!, left, right, frames, heap[at]!, 0, heap[at + 1]!, 0);
  }
}

/** Gives the offset of some of a clip's frames: in its hot copy, or else copied to `room`. */
function offsetOf(
  { hot, samples }: BankedClip,
  start: number,
  frames: number,
  room: number,
): number {
  const copy = hot.offsetFor(samples, frames);
  if (copy >= 0) return copy + start;
  heap.set(samples.subarray(start, start + frames), room);
  return room;
}
