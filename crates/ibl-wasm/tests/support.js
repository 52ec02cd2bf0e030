// What the tests share. They test what build.js has left in the folder IBL_WEB, which is target/web by default.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

export const root = resolve(import.meta.dirname, "../../..");
export const built = resolve(process.env.IBL_WEB ?? join(root, "target/web"));
export const german = join(built, "german.iblx");

/** A folder outside the checkout. */
export const folder = mkdtempSync(join(tmpdir(), "ibl-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

export function run(program, ...options) {
  return execFileSync(program, options, { cwd: folder, encoding: "utf8", stdio: "pipe", maxBuffer: Infinity });
}

/** Builds an archive from source, and gives its path. */
export function archive(name, source) {
  writeFileSync(join(folder, "source.ibl"), source);
  run("ibl-build", "source.ibl", "-o", name);
  return join(folder, name);
}

/** Installs the tarball in the folder as a user does, and imports it. */
export async function install() {
  const { version } = JSON.parse(readFileSync(join(root, "crates/ibl-wasm/package.json"), "utf8"));
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  run("npm", "install", "--offline", "--no-audit", join(built, `ibl-lexicon-${version}.tgz`));
  writeFileSync(join(folder, "package.js"), 'export * from "ibl-lexicon";');
  return import(join(folder, "package.js"));
}

/** Source in which the entry of the word `deep` nests about `depth` levels, and that of `flat` does not. */
export function nestedSource(depth) {
  const path = "r^".repeat(depth / 3);
  return `type node = [r: node, x: string]. type entry = [form: string, r: node]. root entry.
    define one = [${path}x: "end"]. define two = [${path}r: @one]. define three = [${path}r: @two].
    word deep main form = "deep", r = @three.
    word flat main form = "flat".`;
}
