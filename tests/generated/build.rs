//! Generates a parser for each of the ready grammars in token mode.

mod corpus;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use tailfold_core::Grammar;

fn main() -> Result<(), Box<dyn Error>> {
    let out: PathBuf = env::var("OUT_DIR")?.into();
    for name in ["arithmetic.bnf", "blocks.ebnf", "expression.ebnf", "json.ebnf"] {
        let path: PathBuf = Path::new("../../grammars").join(name);
        println!("cargo::rerun-if-changed={}", path.display());
        let grammar: Grammar = Grammar::new(&fs::read_to_string(path)?)?;
        fs::write(out.join(name).with_extension("rs"), grammar.codegen()?)?;
    }
    // Only the tests need this.
    fs::write(out.join("corpus.rs"), corpus::parsers()?)?;
    Ok(())
}
