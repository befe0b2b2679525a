// Prints the first thing that the site in the given folder logs.

import { browse } from "./browser.js";

const { browser, address } = await browse(process.argv[2]);
const page = await browser.newPage();
const [message] = await Promise.all([
  page.waitForEvent("console", (said) => said.type() === "log"),
  page.goto(`${address}index.html`),
]);
console.log(message.text());
await browser.close();
