import { serveLoop } from "../spiking/agent/serve_loop.ts";
import { WorkspaceLoop } from "./loop.ts";
import { Workspace, type WorkspaceOptions } from "./workspace.ts";

serveLoop(async (options: WorkspaceOptions) => new WorkspaceLoop(await Workspace.open(options)));
