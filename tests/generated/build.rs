//! Generates a parser for each of the ready grammars in token mode, and views for the tests.

mod corpus;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use tailfold_core::Build;

fn main() -> Result<(), Box<dyn Error>> {
    for name in ["arithmetic.bnf", "blocks.ebnf", "expression.ebnf", "json.ebnf"] {
        Build::new(Path::new("../../grammars").join(name)).parser()?;
    }
    // Only the tests need the rest.
    for name in ["lang.ebnf", "names.ebnf", "address.abnf", "Calls.g4"] {
        Build::new(Path::new("views").join(name)).types()?;
    }
    let out: PathBuf = env::var("OUT_DIR")?.into();
    fs::write(out.join("corpus.rs"), corpus::parsers()?)?;
    Ok(())
}
