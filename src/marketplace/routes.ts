// A pack's routers exist from start-up, so each route here imports its handler when it is first called.
import { Hono } from "hono";
import { type AppEnv, pageRoutes } from "../library.ts";
import { STOP_PATH } from "./leads/names.ts";

const imports = () => import("./records/import-routes.ts");
const records = () => import("./records/routes.ts");
const sectors = () => import("./sectors/routes.ts");
const leads = () => import("./leads/routes.tsx");
const businesses = () => import("./pages/businesses.tsx");
const deals = () => import("./pages/deals.tsx");

export function adminRoutes(): Hono<AppEnv> {
  return new Hono<AppEnv>()
    .post("/import/businesses", async (c) => (await imports()).postBusinesses(c))
    .post("/import/deals", async (c) => (await imports()).postDeals(c))
    .get("/republish", async (c) => (await records()).getRepublish(c))
    .post("/republish", async (c) => (await records()).postRepublish(c))
    .get("/businesses", async (c) => (await records()).getBusinesses(c))
    .get("/businesses/:id", async (c) => (await records()).getBusiness(c, c.req.param("id")))
    .patch("/businesses/:id", async (c) => (await records()).patchBusiness(c, c.req.param("id")))
    .get("/deals", async (c) => (await records()).getDeals(c))
    .get("/deals/:id", async (c) => (await records()).getDeal(c, c.req.param("id")))
    .patch("/deals/:id", async (c) => (await records()).patchDeal(c, c.req.param("id")))
    .get("/sectors", async (c) => (await sectors()).getSectors(c))
    .on(["PUT", "PATCH"], "/sectors/:path{.+}", async (c) => (await sectors()).putSector(c, c.req.param("path")))
    .delete("/lead-stops/:email", async (c) => (await leads()).deleteStop(c, c.req.param("email")));
}

export function openRoutes(): Hono<AppEnv> {
  return pageRoutes()
    .get(STOP_PATH, async (c) => (await leads()).stopPage(c))
    .post(STOP_PATH, async (c) => (await leads()).postStop(c));
}

export function consoleRoutes(): Hono<AppEnv> {
  return new Hono<AppEnv>()
    .get("/", async (c) => (await businesses()).listPage(c))
    .get("/businesses/:id", async (c) => (await businesses()).businessPage(c, c.req.param("id")))
    .post("/businesses/:id", async (c) => (await businesses()).saveBusiness(c, c.req.param("id")))
    .post("/businesses/:id/retire", async (c) => (await businesses()).setRetired(c, c.req.param("id"), true))
    .post("/businesses/:id/restore", async (c) => (await businesses()).setRetired(c, c.req.param("id"), false))
    .get("/deals", async (c) => (await deals()).listPage(c))
    .get("/deals/:id", async (c) => (await deals()).dealPage(c, c.req.param("id")))
    .post("/deals/:id", async (c) => (await deals()).saveDeal(c, c.req.param("id")))
    .post("/deals/:id/retire", async (c) => (await deals()).setRetired(c, c.req.param("id"), true))
    .post("/deals/:id/restore", async (c) => (await deals()).setRetired(c, c.req.param("id"), false));
}
