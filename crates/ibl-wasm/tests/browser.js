// Headless Chromium, from PATH or from the variable CHROMIUM.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { built } from "./support.js";

export const address = pathToFileURL(join(built, "ibl.html")).href;

export function launch() {
  const onPath = process.env.PATH.split(delimiter).map((folder) => join(folder, "chromium"));
  const executablePath = process.env.CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) {
    throw new Error("install chromium, or name the program in CHROMIUM");
  }
  // Playwright itself turns off the browser's own traffic, such as updates.
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}
