import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useRef } from "preact/hooks";

/** A finger must go this far sideways before it moves a slider. */
const SIDEWAYS_PX = 14;
const THUMB_PX = 22;
const TAP_STEP = 0.05;

interface SliderProps {
  label: string;
  value: number;
  min?: number;
  max?: number;
  step?: number;
  format?(value: number): string;
  /** Called with each new value, also in the middle of a drag. */
  onMove?(value: number): void;
  /** Called once, with the value that a drag, a tap or a key has ended on. */
  onChoose?(value: number): void;
}

/** Where a pointer went down, or began to drag, and the slider's value at that moment. */
interface Grip {
  x: number;
  y: number;
  value: number;
  state: "undecided" | "dragging" | "over";
}

const percent = (value: number): string => `${Math.round(100 * value)}%`;

/**
 * A slider that shows its value. The browser's own jumps to wherever a finger lands, even one that
 * means to scroll, so it serves only the keyboard and screen readers. Here a finger drags the value
 * from where it is, and a tap moves it one small step.
 */
export function Slider(props: SliderProps): VNode {
  const { label, min = 0, max = 1, step = 0.01, format = percent, onMove, onChoose } = props;
  const dragged = useSignal<number | null>(null);
  const input = useRef<HTMLInputElement>(null), grip = useRef<Grip | null>(null);
  const value = dragged.value ?? props.value, span = max - min;
  const share = (value: number): string => `${100 * (value - min) / span}%`;
  const fit = (value: number): number =>
    Number(Math.max(min, Math.min(max, Math.round(value / step) * step)).toFixed(2));

  function valueAt(x: number): number {
    const { left, width } = input.current!.getBoundingClientRect();
    return min + span * (x - left - THUMB_PX / 2) / (width - THUMB_PX);
  }

  function drag(to: number): void {
    if (fit(to) !== (dragged.value ?? value)) onMove?.(fit(to));
    dragged.value = fit(to);
  }

  function choose(to: number): void {
    onMove?.(fit(to));
    onChoose?.(fit(to));
  }

  function down(event: PointerEvent): void {
    if (event.button !== 0) return;
    const { clientX: x, clientY: y } = event;
    (event.currentTarget as Element).setPointerCapture(event.pointerId);
    grip.current = { x, y, value, state: "undecided" };
    if (event.pointerType !== "mouse") return;
    event.preventDefault();
    input.current!.focus();
    const isOnThumb = Math.abs(valueAt(x) - value) < valueAt(x + THUMB_PX / 2) - valueAt(x);
    grip.current = { x, y, value: isOnThumb ? value : valueAt(x), state: "dragging" };
    drag(grip.current.value);
  }

  function move({ clientX: x, clientY: y }: PointerEvent): void {
    const from = grip.current;
    if (from?.state === "dragging") return drag(from.value + valueAt(x) - valueAt(from.x));
    if (from?.state !== "undecided") return;
    const across = Math.abs(x - from.x), along = Math.abs(y - from.y);
    if (Math.max(across, along) < SIDEWAYS_PX) return;
    grip.current = { x, y, value, state: across > 2 * along ? "dragging" : "over" };
  }

  function up({ type }: PointerEvent): void {
    if (grip.current?.state !== "dragging") return;
    // The browser cancels a pointer when it takes the gesture for a scroll after all.
    if (type === "pointercancel") drag(grip.current.value);
    else if (dragged.value !== null) onChoose?.(dragged.value);
    grip.current = dragged.value = null;
  }

  function tap({ clientX }: MouseEvent): void {
    const away = valueAt(clientX) - value, reach = TAP_STEP * span;
    if (grip.current?.state === "undecided" && Math.abs(away) > reach) {
      choose(value + Math.sign(away) * reach);
    }
    grip.current = null;
  }

  // The input counts in hundredths, so that a volume is a percentage to a screen reader.
  return (
    <>
      <span
        class="slider"
        onPointerDown={down}
        onPointerMove={move}
        onPointerUp={up}
        onPointerCancel={up}
        onClick={tap}
      >
        <input
          type="range"
          ref={input}
          aria-label={label}
          aria-valuetext={format(value)}
          min={100 * min}
          max={100 * max}
          step={100 * step}
          value={Math.round(100 * value)}
          style={{ "--from": share(Math.min(0, value)), "--filled": share(Math.max(0, value)) }}
          onInput={(event) => choose(event.currentTarget.valueAsNumber / 100)}
        />
      </span>
      <span class="value" aria-hidden="true">{format(value)}</span>
    </>
  );
}
