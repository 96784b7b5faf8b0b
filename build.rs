//! The examples are embedded by a macro, which cannot tell Cargo of a new file among them.

fn main() {
    println!("cargo::rerun-if-changed=grammars");
}
