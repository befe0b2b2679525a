// The page in Chromium. The variable SITE names another copy of it, and SCREENSHOTS a folder for pictures.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { after, afterEach, beforeEach, test } from "node:test";

import { browse } from "./browser.js";
import { sphere, table } from "./clouds.js";

const { browser, address } = await browse(process.env.SITE ?? join(import.meta.dirname, "../dist"));
let page, faults;

after(() => browser.close());

beforeEach(async () => {
  [page, faults] = [await browser.newPage({ viewport: { width: 1100, height: 700 } }), []];
  page.setDefaultTimeout(90_000);
  page.on("pageerror", (error) => faults.push(error));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.context().on("request", (request) => {
    const isOwnFile = request.method() === "GET" && request.url().startsWith(address) && !request.url().includes("?");
    if (!isOwnFile) faults.push(`a request for ${request.url()}`);
  });
  await page.goto(`${address}index.html`);
});

afterEach(async ({ name }) => {
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name.replace(/\W+/g, "-")}.png`) });
  await page.close();
  assert.deepEqual(faults, []);
});

const settled = () => page.locator("#running").waitFor({ state: "hidden" });
const figure = async (name) =>
  Number((await page.locator(`dt:text-is("${name}") + dd`).textContent()).replaceAll(",", ""));

async function drop(name, bytes) {
  const dataTransfer = await page.evaluateHandle(
    ([name, text]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([text], name));
      return transfer;
    },
    [name, bytes.toString()],
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

async function setBudget(faces) {
  await page.getByLabel("Face budget").fill(String(faces));
  await page.keyboard.press("Enter");
  await settled();
}

async function save(format) {
  await page.getByLabel("Format").selectOption(format);
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Save the mesh").click()]);
  return [download.suggestedFilename(), readFileSync(await download.path())];
}

/** How many pixels above the legend are red, and how many are the mesh's. */
async function pixels() {
  const png = await page.screenshot({ clip: { x: 340, y: 0, width: 760, height: 650 } });
  return page.evaluate(async (base64) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]));
    const canvas = new OffscreenCanvas(image.width, image.height).getContext("2d");
    canvas.drawImage(image, 0, 0);
    const [{ data }, counts] = [canvas.getImageData(0, 0, image.width, image.height), { red: 0, mesh: 0 }];
    for (let at = 0; at < data.length; at += 4) {
      if (data[at] > 200 && data[at + 1] < 60) counts.red++;
      else if (data[at + 1] < 225) counts.mesh++;
    }
    return counts;
  }, png.toString("base64"));
}

test("the sample is shown with its holes marked, and turns", async () => {
  await page.getByText("Try a sample").click();
  await settled();
  assert.equal(await figure("Holes and rims"), 2);
  const front = await pixels();
  assert.ok(front.red > 500 && front.mesh > 50000, JSON.stringify(front));
  await page.mouse.move(700, 300);
  await page.mouse.down();
  await page.mouse.move(730, 340);
  await page.mouse.up();
  assert.notDeepEqual(await pixels(), front);
});

test("a dropped scan is closed, cut to a budget and saved", async () => {
  await drop("ball.scan.xyz", table(sphere(8000).subarray(0, 3 * 7000)));
  await settled();
  assert.equal(await figure("Holes and rims"), 1);
  await page.getByLabel("Close it").check();
  await settled();
  await setBudget(400);
  assert.deepEqual([await figure("Faces"), await figure("Holes and rims"), (await pixels()).red], [400, 0, 0]);
  const [name, stl] = await save("stl");
  assert.deepEqual([name, stl.length], ["ball.scan-mesh.stl", 84 + 50 * 400]);

  // A budget that is refused leaves the mesh in view, and that is the one that is saved.
  await setBudget(2);
  assert.match(await page.getByRole("alert").textContent(), /faces/);
  assert.deepEqual((await save("stl"))[1], stl);
});

test("progress is shown, and a cancel leaves the page working", async () => {
  const choose = (count) =>
    page.setInputFiles("#file", { name: "a.xyz", mimeType: "text/plain", buffer: table(sphere(count)) });
  await choose(300000);
  await page.waitForFunction(
    () => {
      const isMidway =
        document.querySelector("#stage").textContent === "Finding the surface" &&
        document.querySelector("progress").value > 0;
      if (isMidway) document.querySelector("#cancel").click();
      return isMidway;
    },
    undefined,
    { polling: 5 },
  );
  assert.deepEqual([await page.getByRole("alert").textContent(), await page.isDisabled("#save")], ["Cancelled.", true]);
  await choose(1000);
  await settled();
  assert.equal(await figure("Faces"), 1996);
});

test("a refusal shows its cause, and names and messages stay text", async () => {
  const name = "<img src=x onerror=alert(1)>.ply";
  await drop(name, "ply\nformat <b>bold</b> 1.0\n");
  await settled();
  assert.equal(await page.locator("h2").textContent(), name);
  assert.match(await page.getByRole("alert").textContent(), /<img src=x.*<b>bold<\/b>/);
  assert.equal(await page.locator("aside :is(img, b)").count(), 0);
});
