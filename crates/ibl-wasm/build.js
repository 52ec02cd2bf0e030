// Builds the npm tarball and the page: node build.js [FOLDER]
//
// FOLDER is target/web by default.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";

const here = import.meta.dirname;
const root = resolve(here, "../..");
const target = resolve(process.env.CARGO_TARGET_DIR ?? join(root, "target"));
const out = resolve(process.argv[2] ?? join(target, "web"));

/**
 * Gives what a program prints, or ends the build if it fails.
 * @param {string} program
 * @param {string[]} options
 * @returns {string}
 */
function run(program, ...options) {
  try {
    return execFileSync(program, options, {
      cwd: here,
      encoding: "utf8",
      maxBuffer: Infinity,
      stdio: ["ignore", "pipe", "inherit"],
    });
  } catch (error) {
    const { code, stdout } = /** @type {{ code?: string, stdout?: string }} */ (error);
    const cause = code === "ENOENT" ? "is not installed" : "failed";
    console.error(`${stdout ?? ""}error: ${program} ${cause}; docs/browser.md says what the build needs`);
    process.exit(1);
  }
}

/**
 * One module with all that `entry` imports, the bytes of `files` too.
 * @param {string} entry
 * @param {Record<string, string>} files
 * @returns {string}
 */
function bundle(entry, files) {
  const aliases = Object.entries(files).map(([name, file]) => `--alias:${name}=${file}`);
  const loaders = ["--loader:.wasm=binary", "--loader:.iblx=binary"];
  // Without this, comments would name the folders of the build.
  const plain = "--minify-whitespace";
  return run("esbuild", entry, "--bundle", "--format=esm", "--target=es2022", plain, ...loaders, ...aliases);
}

/**
 * What a content security policy calls an inline script or style.
 * @param {string} text
 * @returns {string}
 */
function digest(text) {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

/** @returns {string} */
function buildModule() {
  const triple = "wasm32-unknown-unknown";
  run("cargo", "build", "--locked", "--target", triple, "--profile", "wasm", "--target-dir", target);
  return join(target, triple, "wasm/ibl_wasm.wasm");
}

/** @returns {string} */
function buildGerman() {
  const archive = join(out, "german.iblx");
  run("ibl-build", join(root, "fixtures/german/german.ibl"), "--strip", "-o", archive);
  return archive;
}

/** @param {string} wasm */
function buildPackage(wasm) {
  const folder = mkdtempSync(join(out, "package-"));
  for (const file of ["package.json", "README.md", "../../LICENSE-APACHE", "../../LICENSE-MIT"]) {
    copyFileSync(join(here, file), join(folder, basename(file)));
  }
  run("tsc", "--project", "js", "--outDir", join(folder, "dist"));
  writeFileSync(join(folder, "dist/index.js"), bundle("js/index.ts", { "ibl.wasm": wasm }));
  console.log(join(out, run("npm", "pack", folder, "--silent", "--pack-destination", out).trim()));
  rmSync(folder, { recursive: true });
}

/**
 * A page that is opened from a file can load no module, so it holds everything itself.
 * @param {string} wasm
 * @param {string} german
 */
function buildPage(wasm, german) {
  const script = bundle("page/main.ts", { "ibl.wasm": wasm, "german.iblx": german });
  // A browser takes the digest after it has made all line endings alike.
  const style = readFileSync(join(here, "page/style.css"), "utf8").replaceAll("\r\n", "\n");
  const page = readFileSync(join(here, "page/index.html"), "utf8")
    .replace("SCRIPT_DIGEST", digest(script))
    .replace("STYLE_DIGEST", digest(style))
    .replace("<style></style>", () => `<style>${style}</style>`)
    .replace('<script type="module"></script>', () => `<script type="module">${script}</script>`);
  writeFileSync(join(out, "ibl.html"), page);
  console.log(join(out, "ibl.html"));
}

mkdirSync(out, { recursive: true });
const german = buildGerman();
const wasm = buildModule();
buildPackage(wasm);
buildPage(wasm, german);
