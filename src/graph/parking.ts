// Most voices in a game have nothing to decide for many blocks on end. Such a voice is parked: it
// leaves the graph's set, and catches up when it is next needed. A parked clip is mixed by one tight
// loop, and a parked voice that is too quiet to hear costs nothing.
import { type BankedClip, mixClips } from "../dsp/clip_bank.ts";
import type { MixBuffer } from "../dsp/mix_buffer.ts";

/** What a parked voice leaves behind. Frames are those of the input that it is on. */
export class Ticket {
  /** Where the ticket is in its list. */
  index = 0;

  constructor(
    /** The frame before which the voice must be back. */
    readonly until: number,
    /** The reading of the listener's odometer at which a virtual voice could come into range. */
    public wakeAtDistance: number,
    /** What to mix in the voice's place, or null if it is virtual. */
    readonly clip: BankedClip | null,
    readonly holder: { unpark(): void },
  ) {}
}

/** The parked voices of one input. */
export class ParkingLot {
  /** The frame that every parked voice has reached. */
  cursor = 0;
  readonly #audible: Ticket[] = [];
  readonly #clips: BankedClip[] = [];
  readonly #virtual: Ticket[] = [];
  /** No virtual voice is due back before this frame, or before this reading of the odometer. */
  #soonestFrame = Infinity;
  #soonestDistance = Infinity;

  /** `changes` is the shared parameters' count. Any change to those brings the audible voices back. */
  constructor(public changes: number) {}

  get size(): number {
    return this.#audible.length + this.#virtual.length;
  }

  add(ticket: Ticket, frame: number): void {
    this.cursor = frame;
    ticket.index = (ticket.clip ? this.#audible : this.#virtual).push(ticket) - 1;
    if (ticket.clip) this.#clips.push(ticket.clip);
    else this.noteDue(ticket);
  }

  /** Call when a virtual voice's ticket has become due sooner. */
  noteDue({ until, wakeAtDistance }: Ticket): void {
    if (until < this.#soonestFrame) this.#soonestFrame = until;
    if (wakeAtDistance < this.#soonestDistance) this.#soonestDistance = wakeAtDistance;
  }

  remove({ index, clip }: Ticket): void {
    const tickets = clip ? this.#audible : this.#virtual, last = tickets.pop()!;
    if (clip) this.#clips.pop();
    if (index === tickets.length) return;
    tickets[last.index = index] = last;
    if (clip) this.#clips[index] = last.clip!;
  }

  /** Brings back the voices that have something due before `horizon`, and takes the rest up to it. */
  advance(buffer: MixBuffer, horizon: number, changes: number, odometer: number): void {
    const audible = this.#audible, virtual = this.#virtual, changed = changes !== this.changes;
    this.changes = changes;
    for (let i = audible.length - 1; i >= 0; i--) {
      if (changed || audible[i]!.until <= horizon) audible[i]!.holder.unpark();
    }
    if (horizon >= this.#soonestFrame || odometer >= this.#soonestDistance) {
      this.#soonestFrame = this.#soonestDistance = Infinity;
      for (let i = virtual.length - 1; i >= 0; i--) {
        const ticket = virtual[i]!;
        if (ticket.until <= horizon || ticket.wakeAtDistance <= odometer) ticket.holder.unpark();
        else this.noteDue(ticket);
      }
    }
    const { cursor } = this;
    if (horizon <= cursor) return;
    if (audible.length > 0) mixClips(this.#clips, buffer.window(cursor, horizon - cursor), cursor);
    this.cursor = horizon;
  }
}
