//! Writes the views of each grammar to a file in Cargo's `OUT_DIR`.

fn main() -> Result<(), tailfold_core::BuildError> {
    tailfold_core::Build::new("lang.ebnf").types()?;
    tailfold_core::Build::new("tally.ebnf").types()
}
