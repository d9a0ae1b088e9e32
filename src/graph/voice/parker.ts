import { MAX_FRAMES } from "../../dsp/planar_buffer.ts";
import { ClipFeed } from "../../sources/feed/clip_feed.ts";
import type { GraphVoice } from "../graph.ts";
import { Ticket } from "../parking.ts";
import type { VoiceRenderer } from "./renderer.ts";

/** A voice is parked only if it can stay away for at least this many blocks like the last. */
const MIN_BLOCKS = 2;
/** No block has more of an output's frames than this. */
const MAX_BLOCK_FRAMES = 4096;

/** Parks one voice while it has nothing to decide, and has it catch up afterwards. See parking.ts. */
export class Parker {
  #ticket: Ticket | null = null;

  constructor(readonly voice: GraphVoice, readonly renderer: VoiceRenderer) {}

  get parked(): boolean {
    return this.#ticket !== null;
  }

  /** Parks the voice if it has just finished a block, and its next ones would be more of the same. */
  tryToPark(): void {
    const { writer, steadyUntil } = this.renderer, { reader, cursor, graph, fader } = writer;
    const input = writer.input!, { feed } = reader;
    const soonest = cursor + MIN_BLOCKS * (graph.blockEnd - graph.clock.frame);
    if (
      steadyUntil < soonest || !(feed instanceof ClipFeed) || !input.parks ||
      cursor !== input.horizon
    ) return;
    if (writer.virtual) {
      const { time } = writer, distance = writer.controls.distanceToAudible(time);
      const until = Math.min(steadyUntil, input.frameFrom(writer.controls.quietUntil(time)));
      if (distance > 0 && until >= soonest) {
        this.#park(new Ticket(until, graph.odometer + distance, null, this));
      }
      return;
    }
    const lineEnd = Math.min(steadyUntil, fader.lineEnd);
    if (lineEnd < soonest || feed.channels !== 1) return;
    const filter = reader.copies ? null : reader.filter, { step, fraction } = reader;
    const blockFrames = step * MAX_BLOCK_FRAMES * input.sampleRate / graph.sampleRate;
    const reach = filter ? filter.taps / 2 + 2 : 0;
    const until = Math.min(lineEnd, cursor + Math.floor(feed.unbroken(reach) / step));
    if (until < soonest || blockFrames + 4 * reach + 256 > MAX_FRAMES) return;
    const { samples, hot, next: position } = feed;
    const clip = {
      samples,
      hot: hot!,
      position,
      fraction,
      frame: cursor,
      step,
      filter,
      gains: fader.front,
    };
    this.#park(new Ticket(until, Infinity, clip, this));
  }

  /** Says whether a virtual voice can stay parked though it moves by `distance`, and notes it if so. */
  allowsMove(distance: number): boolean {
    const ticket = this.#ticket, { graph, input } = this.renderer.writer;
    if (!ticket || ticket.clip || ticket.wakeAtDistance - distance <= graph.odometer) return false;
    // A move that is scheduled for later must not be lost.
    if (!this.voice.controls.positioned!.position.settled(graph.clock.now)) return false;
    ticket.wakeAtDistance -= distance;
    input!.parking!.noteDue(ticket);
    return true;
  }

  unpark(): void {
    if (!this.#ticket) return;
    const { writer } = this.renderer, input = writer.input!, lot = input.parking!;
    const frames = lot.cursor - writer.cursor;
    lot.remove(this.#ticket);
    this.#ticket = null;
    writer.reader.skip(frames);
    writer.cursor += frames;
    input.end = Math.max(input.end, writer.cursor);
    this.renderer.played += frames / input.sampleRate;
    writer.graph.voices.add(this.voice);
  }

  #park(ticket: Ticket): void {
    const { graph, input, cursor } = this.renderer.writer;
    input!.park(this.#ticket = ticket, cursor, graph.setup.controls.group.changes);
    graph.voices.delete(this.voice);
  }
}
