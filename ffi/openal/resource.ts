import type { Context } from "./context.ts";
import { checkAL, OpenALError } from "./error.ts";

const FAMILIES = {
  source: "Sources",
  buffer: "Buffers",
  filter: "Filters",
  effect: "Effects",
  "effect slot": "AuxiliaryEffectSlots",
} as const;

/** The kinds of numbered object that OpenAL has. */
export type ResourceKind = "source" | "buffer" | "filter" | "effect" | "effect slot";

const ids = new Uint32Array(1);

/** A numbered OpenAL object. It lives until it, its context or its device is disposed. */
export abstract class Resource implements Disposable {
  #id: number;

  /** Creates the object in `context`. */
  constructor(readonly context: Context, readonly kind: ResourceKind) {
    context.makeCurrent()[`alGen${FAMILIES[kind]}`](1, ids);
    checkAL(`create a ${kind}`);
    this.#id = ids[0]!;
    context.resources.add(this);
  }

  /** OpenAL's number for this object, for raw calls. */
  get id(): number {
    if (this.#id === 0) throw new OpenALError("DISPOSED", `use the ${this.kind}`);
    return this.#id;
  }

  /**
   * Returns the id of `other`. Throws if it is from another context, where that id would name an
   * unrelated object.
   */
  protected idOf(other: Resource | null): number {
    if (other === null) return 0;
    if (other.context === this.context) return other.id;
    throw new OpenALError("AL_INVALID_NAME", `use a ${other.kind} from another context`);
  }

  /**
   * Deletes the object. A second call does nothing. Throws while a source still uses the object.
   */
  dispose(): void {
    if (this.#id === 0) return;
    ids[0] = this.#id;
    this.context.makeCurrent()[`alDelete${FAMILIES[this.kind]}`](1, ids);
    checkAL(`delete a ${this.kind} that is in use`);
    this.#id = 0;
    this.context.resources.delete(this);
  }

  /** The same as `dispose`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }
}
