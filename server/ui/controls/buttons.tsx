import { useSignal } from "@preact/signals";
import type { LucideIcon } from "lucide-preact";
import type { ComponentProps, VNode } from "preact";

type ButtonProps = Omit<ComponentProps<"button">, "onClick"> & {
  onClick(): unknown;
  /** Whether quick presses each count, as they do for "Next". */
  repeats?: boolean;
};

/** A button that takes no further press while the promise from its last one is pending. */
export function Button({ onClick, repeats, ...rest }: ButtonProps): VNode {
  const busy = useSignal(false);
  function press(): void {
    if (busy.value) return;
    const result = onClick();
    if (repeats || !(result instanceof Promise)) return;
    busy.value = true;
    result.finally(() => busy.value = false);
  }
  return (
    <button type="button" aria-busy={busy.value} data-repeats={repeats} onClick={press} {...rest} />
  );
}

/** A small button with a text label. */
export function Chip(props: ButtonProps): VNode {
  return <Button class="chip" {...props} />;
}

type IconButtonProps = ButtonProps & { icon: LucideIcon; label: string; kind?: string };

export function IconButton({ icon: Icon, label, kind = "", ...rest }: IconButtonProps): VNode {
  return (
    <Button class={`icon ${kind}`} aria-label={label} title={label} {...rest}>
      <Icon size={18} aria-hidden="true" />
    </Button>
  );
}
