// build.js gives these names their files, and the bundle holds the bytes.

declare module "ibl.wasm" {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}

declare module "german.iblx" {
  const bytes: Uint8Array<ArrayBuffer>;
  export default bytes;
}
