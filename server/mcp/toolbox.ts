import { toEngineError } from "../../src/api/error.ts";
import type { Context } from "../actions/context.ts";
import { engineTools } from "./engine_tools.ts";
import { loosenedArguments } from "./loose_arguments.ts";
import { mixerTools } from "./mixer_tools.ts";
import { sayTool } from "./say_tool.ts";
import type { Call, Tool } from "./tool.ts";

/**
 * A tool's name, and the arguments that it was given.
 * @ignore
 */
export interface ToolCall {
  /** The tool's name. */
  name: string;
  /** The arguments, which have not been checked. */
  args: Record<string, unknown>;
}

/**
 * A tool's result, as MCP sends it.
 * @ignore
 */
export type ToolAnswer = {
  content: { type: "text"; text: string }[];
  structuredContent?: object;
  isError?: true;
};

function problemWith(error: unknown): object {
  const { sonic } = toEngineError(error);
  if (sonic.code !== "device_unavailable") return sonic;
  const fix =
    "get_devices lists the outputs. If there is none, ask the user to connect one or to run `sonal doctor`.";
  return { ...sonic, message: `${sonic.message} ${fix}` };
}

/** The tools for one mixer and one caller's access, apart from any transport. */
export class Toolbox {
  readonly tools: Tool[];

  constructor(context: Context) {
    const { mixer, access } = context;
    this.tools = [sayTool(mixer), ...engineTools(mixer, access), ...mixerTools(context)];
  }

  /** Runs a tool that exists. Its failure is an answer too. */
  async call({ name, args }: ToolCall, call: Call): Promise<ToolAnswer> {
    const asText = (value: object): ToolAnswer["content"] => [
      { type: "text", text: JSON.stringify(value) },
    ];
    try {
      const tool = this.tools.find((tool) => tool.name === name)!;
      const answer = await tool.run(loosenedArguments(args, tool.params), call);
      return { content: asText(answer), structuredContent: answer };
    } catch (error) {
      return { content: asText(problemWith(error)), isError: true };
    }
  }
}
