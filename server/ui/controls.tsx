import { useSignal } from "@preact/signals";
import type { LucideIcon } from "lucide-preact";
import type { ComponentProps, VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";

/** After the last move, the slider shows its own value for this long, while the server catches up. */
const HOLD_MS = 900;

interface SliderProps {
  label: string;
  value: number;
  /** Whether the slider runs from -1 to 1, and rests in the middle. */
  centred?: boolean;
  onMove(value: number): void;
}

export function Slider({ label, value, centred, onMove }: SliderProps): VNode {
  const own = useSignal<number | null>(null);
  const grip =
    useRef({ held: false, timer: undefined as ReturnType<typeof setTimeout> | undefined }).current;
  const percent = Math.round(100 * (own.value ?? value));
  const letGoSoon = (): void => {
    clearTimeout(grip.timer);
    grip.timer = setTimeout(() => grip.held || (own.value = null), HOLD_MS);
  };
  const release = (): void => {
    grip.held = false;
    letGoSoon();
  };
  return (
    <input
      type="range"
      aria-label={label}
      aria-valuetext={`${percent}%`}
      min={centred ? -100 : 0}
      step={centred ? 5 : 1}
      value={percent}
      style={{
        "--from": `${centred ? 50 + Math.min(0, percent / 2) : 0}%`,
        "--filled": `${centred ? 50 + Math.max(0, percent / 2) : percent}%`,
      }}
      onPointerDown={() => grip.held = true}
      onPointerUp={release}
      onPointerCancel={release}
      onBlur={release}
      onInput={(event) => {
        onMove(own.value = event.currentTarget.valueAsNumber / 100);
        letGoSoon();
      }}
    />
  );
}

/** A small button with a text label. */
export function Chip(props: ComponentProps<"button">): VNode {
  return <button type="button" class="chip" {...props} />;
}

/** An on/off switch. It needs a `label` unless it is inside a `<label>`. */
export function Switch(
  { on, label, onFlip }: { on: boolean; label?: string; onFlip(on: boolean): unknown },
): VNode {
  const flip = (event: Event): unknown => onFlip((event.currentTarget as HTMLInputElement).checked);
  return <input type="checkbox" role="switch" aria-label={label} checked={on} onChange={flip} />;
}

interface IconButtonProps {
  icon: LucideIcon;
  label: string;
  kind?: string;
  disabled?: boolean;
  "aria-expanded"?: boolean;
  onClick(): unknown;
}

export function IconButton({ icon: Icon, label, kind = "", ...rest }: IconButtonProps): VNode {
  return (
    <button type="button" class={`icon ${kind}`} aria-label={label} title={label} {...rest}>
      <Icon size={18} aria-hidden="true" />
    </button>
  );
}

interface TextFormProps {
  label: string;
  action: string;
  /** Handles the text, and resolves to true if the box should be emptied. */
  onSubmit(text: string): Promise<boolean>;
  id?: string;
  placeholder?: string;
  /** The box's initial text. A box that has one also takes the focus. */
  initial?: string;
}

/** A text box with a submit button. */
export function TextForm(
  { label, action, onSubmit, id, placeholder = label, initial }: TextFormProps,
): VNode {
  const text = useSignal(initial ?? ""), box = useRef<HTMLInputElement>(null);
  useEffect(() => void (initial === undefined || box.current!.select()), []);
  const busy = useSignal(false);
  const submit = async (event: Event): Promise<void> => {
    event.preventDefault();
    if (busy.value) return;
    busy.value = true;
    if (await onSubmit(text.value)) text.value = "";
    busy.value = false;
  };
  return (
    <form class="entry" onSubmit={submit} aria-busy={busy.value}>
      <input
        type="text"
        aria-label={label}
        id={id}
        ref={box}
        placeholder={placeholder}
        required
        value={text.value}
        onInput={(event) => text.value = event.currentTarget.value}
      />
      <button type="submit" class="chip">{busy.value ? "Wait…" : action}</button>
    </form>
  );
}
