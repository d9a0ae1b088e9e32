import { validateFields } from "../../src/engine/validate.ts";
import type { Context, Handlers } from "./context.ts";
import { schemasFor } from "./fields.ts";
import { PLAYING } from "./playing.ts";
import { STORED } from "./stored.ts";
import { type Action, type ActionName, ACTIONS } from "./table.ts";

const HANDLERS: Handlers = { ...PLAYING, ...STORED };

/**
 * Checks an action's parameters and carries it out. `label` names it in an error. Gives its result,
 * or undefined if the table gives it none.
 */
export async function perform(
  name: ActionName,
  label: string,
  given: Record<string, unknown>,
  context: Context,
): Promise<object | undefined> {
  const { params, result }: Action = ACTIONS[name];
  const answer = await HANDLERS[name](
    validateFields(label, schemasFor(params), given) as never,
    context,
  );
  return result && answer as object;
}
