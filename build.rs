//! `include_dir!` does not tell Cargo which folders it read, so a new file would go unnoticed.

fn main() {
    for folder in ["export/solutions", "generators", "solutions", "templates", "testdata/samples"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}
