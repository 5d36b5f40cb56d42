//! Writes the views of the grammar to `lang.rs` in Cargo's `OUT_DIR`.

fn main() -> Result<(), tailfold_core::BuildError> {
    tailfold_core::Build::new("lang.ebnf").types()
}
