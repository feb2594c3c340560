import { type AdminClient, GatewayRefusal } from "../admin-client.ts";
import { importListings } from "../import-listings.ts";
import { packageFile } from "../package-files.ts";
import { seedDemoFiles } from "./demo-files.ts";

const demoFile = (name: string): string => packageFile(`demo/${name}`);

export async function seedDemo(admin: AdminClient): Promise<void> {
  if (!(await hasMarketplace(admin))) return;
  await importListings(admin, "businesses", demoFile("businesses.csv"), {
    public: ["specialty", "rating", "years_in_business"],
    map: ["lead_email=leads_to"],
  });
  await importListings(admin, "deals", demoFile("deals.csv"), {
    public: ["make", "model", "year", "condition", "service"],
  });
  await seedDemoFiles(admin).catch((error) => {
    // A project need not have a bucket.
    if (!(error instanceof GatewayRefusal)) throw error;
    console.warn(`The demo files were left out. ${error.message}`);
  });
}

async function hasMarketplace(admin: AdminClient): Promise<boolean> {
  try {
    await (await admin.send("GET", "sectors")).arrayBuffer();
    return true;
  } catch (error) {
    if (error instanceof GatewayRefusal && error.status === 404) return false;
    throw error;
  }
}
