//! Tells Cargo which folders are built into the binary, and turns on the fuzz targets' code.

fn main() {
    // `cargo fuzz` sets this flag for every crate. Setting it here for ours alone lets the fuzz
    // targets be linted without compiling all the dependencies again.
    if std::env::var_os("CARGO_FEATURE_FUZZING").is_some() {
        println!("cargo::rustc-cfg=fuzzing");
    }
    // `include_dir!` does not tell Cargo which folders it read, so a new file would go unnoticed.
    for folder in ["export/solutions", "generators", "solutions", "templates", "testdata/samples"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}
