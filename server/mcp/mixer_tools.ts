import type { z } from "npm:zod@^4.6.7";
import { oneOf } from "../../src/api/schemas.ts";
import { validateValue } from "../../src/engine/validate.ts";
import type { Context } from "../actions/context.ts";
import { schemasFor } from "../actions/fields.ts";
import { perform } from "../actions/perform.ts";
import { RESULTS } from "../actions/results.ts";
import { type Action, type ActionName, ALL_ACTIONS } from "../actions/table.ts";
import { checkFields } from "../invoke.ts";
import type { Tool } from "./tool.ts";

/** A tool that changes the mix answers with the new mix, so that a model need not ask for it. */
async function run(
  name: ActionName,
  label: string,
  args: Record<string, unknown>,
  context: Context,
): Promise<object> {
  return await perform(name, label, args, context) ?? context.mixer.state;
}

function singleTool([name, action]: [ActionName, Action], context: Context): Tool {
  const [toolName, effect] = action.tool!, params = schemasFor(action.params);
  return {
    name: toolName,
    description: action.description,
    params,
    result: RESULTS[action.result ?? "mix"],
    effect,
    fetches: action.slow && context.access.allowUrl,
    run: (args, { signal }) =>
      run(name, toolName, checkFields(toolName, args, Object.keys(params)), { ...context, signal }),
  };
}

/** Small actions share one tool, since every conversation pays for the list of tools. */
function sharedTool(actions: [ActionName, Action][], context: Context): Tool {
  const [toolName, effect] = actions[0]![1].tool!;
  const names = oneOf(...actions.map(([name]) => name) as [ActionName]);
  const params: Record<string, z.ZodType> = { action: names };
  for (const [, action] of actions) {
    for (const [field, schema] of Object.entries(schemasFor(action.params))) {
      params[field] = schema.optional();
    }
  }
  return {
    name: toolName,
    description: `Act on the mix, its media, alarms and stations. Actions: ${
      actions.map(([name, { params = {} }]) => `${name}(${Object.keys(params)})`).join(" ")
    }`,
    params,
    result: RESULTS.mix,
    effect,
    run(args, { signal }) {
      const { action, ...rest } = checkFields(toolName, args, Object.keys(params));
      const name = validateValue(toolName, "action", names, action as ActionName);
      const known = Object.keys(actions.find(([each]) => each === name)![1].params ?? {});
      return run(name, name, checkFields(name, rest, known), { ...context, signal });
    },
  };
}

/** Makes a tool of each of the mixer's actions that names one. */
export function mixerTools(context: Context): Tool[] {
  const offered = ALL_ACTIONS.filter(([, { tool }]) => tool);
  return [...Map.groupBy(offered, ([, { tool }]) => tool![0]).values()].map((actions) =>
    actions.length > 1 ? sharedTool(actions, context) : singleTool(actions[0]!, context)
  );
}
