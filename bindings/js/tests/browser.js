// Chromium, which is found on the path or in the variable CHROMIUM, and a server for it.

import { execSync } from "node:child_process";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";

import { chromium } from "playwright-core";

const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };
const FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-quic",
  "--enable-unsafe-swiftshader",
];

/** Serves `site` as the plainest server would: below its root, and with no type for WebAssembly. */
export async function browse(site) {
  const server = createServer(async ({ url }, response) => {
    const file = await readFile(join(site, url.replace("/folder", ""))).catch(() => {});
    response
      .writeHead(file ? 200 : 404, { "content-type": TYPES[extname(url)] ?? "application/octet-stream" })
      .end(file);
  });
  await once(server.unref().listen(0, "127.0.0.1"), "listening");
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args: FLAGS });
  return { browser, address: `http://127.0.0.1:${server.address().port}/folder/` };
}
