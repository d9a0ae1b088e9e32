import { useSignal } from "@preact/signals";
import type { ComponentChildren, ComponentProps, VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";

interface SwitchProps {
  on: boolean;
  /** The switch's name, which it needs unless it is inside a `<label>`. */
  label?: string;
  onFlip(on: boolean): unknown;
}

/** An on/off switch. It shows only `on`, so a change that fails does not look done. */
export function Switch({ on, label, onFlip }: SwitchProps): VNode {
  function flip(event: Event): void {
    (event.currentTarget as HTMLInputElement).checked = on;
    onFlip(!on);
  }
  return <input type="checkbox" role="switch" aria-label={label} checked={on} onChange={flip} />;
}

interface SelectProps {
  value: string | number;
  label?: string;
  children: ComponentChildren;
  onChoose(value: string): unknown;
}

/** A list to choose from. It shows only `value`, so a change that fails does not look done. */
export function Select({ value, label, children, onChoose }: SelectProps): VNode {
  function choose(event: Event): void {
    const list = event.currentTarget as HTMLSelectElement, chosen = list.value;
    list.value = String(value);
    onChoose(chosen);
  }
  return <select aria-label={label} value={value} onChange={choose}>{children}</select>;
}

type FormProps = Omit<ComponentProps<"form">, "onSubmit"> & { onSubmit(): Promise<unknown> };

/** A form that cannot be sent again while it is being sent. */
export function Form({ onSubmit, ...rest }: FormProps): VNode {
  const busy = useSignal(false);
  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    if (busy.value) return;
    busy.value = true;
    await onSubmit().finally(() => busy.value = false);
  }
  return <form aria-busy={busy.value} onSubmit={submit} {...rest} />;
}

interface TextFormProps {
  label: string;
  action: string;
  /** Handles the text, and resolves to true if the box should be emptied. */
  onSubmit(text: string): Promise<boolean>;
  id?: string;
  /** The form's own id, by which a field outside it can belong to it. */
  form?: string;
  placeholder?: string;
  disabled?: boolean;
  /** The box's initial text. A box that has one also takes the focus. */
  initial?: string;
}

/** A text box with a submit button. */
export function TextForm(
  { label, action, onSubmit, id, form, placeholder = label, disabled, initial }: TextFormProps,
): VNode {
  const text = useSignal(initial ?? ""), box = useRef<HTMLInputElement>(null);
  useEffect(() => void (initial === undefined || box.current!.select()), []);
  async function submit(): Promise<void> {
    const sent = text.value;
    // Whatever was typed during the wait stays.
    if (await onSubmit(sent) && text.value === sent) text.value = "";
  }
  return (
    <Form class="entry" id={form} onSubmit={submit}>
      <input
        type="text"
        aria-label={label}
        id={id}
        ref={box}
        placeholder={placeholder}
        required
        autocomplete="off"
        value={text.value}
        onInput={(event) => text.value = event.currentTarget.value}
      />
      <button type="submit" class="chip" disabled={disabled}>{action}</button>
    </Form>
  );
}
