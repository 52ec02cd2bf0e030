//! The header is committed, so that a C programmer needs no generator.

use std::path::Path;

#[test]
fn the_header_is_what_the_source_generates() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new()
        .with_config(config)
        .with_src(root.join("src/lib.rs"));
    let mut generated = Vec::new();
    builder.generate().unwrap().write(&mut generated);

    let header = root.join("include/ibl.h");
    if std::env::var_os("IBL_WRITE_HEADER").is_some() {
        std::fs::write(&header, &generated).unwrap();
    }
    let committed = std::fs::read_to_string(&header)
        .unwrap()
        .replace("\r\n", "\n");
    assert!(
        committed.as_bytes() == generated,
        "include/ibl.h is out of date: run `IBL_WRITE_HEADER=1 cargo test -p ibl-c`"
    );
}
