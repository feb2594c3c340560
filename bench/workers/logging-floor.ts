// The floor with one line of log. A local workerd compiles its formatter in each isolate that first prints one.
import type { Env } from "./deals.ts";
import floor from "./floor.ts";

export default {
  fetch(request: Request, env: Env): Response | Promise<Response> {
    console.log('{"event":"call"}');
    return floor.fetch(request, env);
  },
};
