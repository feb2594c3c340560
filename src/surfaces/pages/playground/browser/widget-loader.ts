// Runs in the playground's sandboxed frame, and gives way to the widget that the page sends.
import { connectTo } from "../../../../tools/widgets/browser/window-rpc.ts";

connectTo(parent, {
  "ui/notifications/sandbox-resource-ready": ({ html }: { html: string }) => {
    // This keeps the frame's policy, and removes this script's listener.
    document.open();
    document.write(html);
    document.close();
  },
}).notify("ui/notifications/sandbox-proxy-ready");
