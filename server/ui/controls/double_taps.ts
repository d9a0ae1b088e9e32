const DOUBLE_MS = 500, NEAR_PX = 24;
const CONTROLS = "button, select, summary, input[type=checkbox], .slider";

/**
 * Drops the second tap of a double tap. It would undo the first, or land on whatever the first has
 * made slide under the finger, such as the next row's bin.
 */
export function ignoreDoubleTaps(): void {
  let last: { control: Element; x: number; y: number; at: number; isGone?: true } | undefined;
  let isSecond = false;

  // On a slow network the row goes long after the tap, so the time is counted from then.
  new MutationObserver(() => {
    if (!last || last.isGone || last.control.isConnected) return;
    last = { ...last, at: performance.now(), isGone: true };
  }).observe(document.body, { childList: true, subtree: true });

  const controlOf = ({ target }: Event): Element | null => (target as Element).closest(CONTROLS);

  function drop(event: Event): void {
    event.preventDefault();
    event.stopPropagation();
  }

  addEventListener("pointerdown", (event) => {
    const control = controlOf(event);
    isSecond = !!last && !!control && control !== last.control &&
      performance.now() - last.at < DOUBLE_MS &&
      Math.hypot(event.clientX - last.x, event.clientY - last.y) < NEAR_PX;
    if (isSecond) drop(event);
  }, true);

  addEventListener("click", (event) => {
    const control = controlOf(event);
    // A click that comes from the keyboard has no count.
    if (!control || event.detail === 0) return;
    const isRepeat = event.detail > 1 && control === last?.control &&
      !control.matches("[data-repeats], .slider");
    if (isSecond || isRepeat) return drop(event);
    last = { control, x: event.clientX, y: event.clientY, at: performance.now() };
  }, true);
}
