// Makes the picture for the docs: node screenshot.js docs/page.png [WIDTH]

import { address, launch } from "./browser.js";

const [path, width = 1100] = process.argv.slice(2);
const browser = await launch();
const page = await browser.newPage({ viewport: { width: Number(width), height: 600 }, deviceScaleFactor: 1.5 });
await page.goto(address);
await page.locator("#word").waitFor();
await page.screenshot({ path, fullPage: true });
await browser.close();
