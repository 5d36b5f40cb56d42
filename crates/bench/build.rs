//! Runs the parser generators.

use std::path::PathBuf;
use std::{env, fs};

use tailfold_core::{Build, Grammar};

const GRAMMARS: [(&str, &str); 3] = [
    ("json.rs", include_str!("../../grammars/json.ebnf")),
    ("arithmetic.rs", include_str!("../../grammars/arithmetic.bnf")),
    ("statements.rs", include_str!("src/workload/statements.ebnf")),
];

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let out: PathBuf = env::var("OUT_DIR").expect("cargo sets it").into();
    for (file, text) in GRAMMARS {
        let code = Grammar::new(text).and_then(|grammar| grammar.codegen());
        fs::write(out.join(file), code.expect("the grammars are served")).expect("it is writable");
    }
    Build::new("src/workload/viewed.ebnf").types().expect("the grammar is sound");
    #[cfg(feature = "peers")]
    lalrpop::Configuration::new()
        .emit_rerun_directives(true)
        .use_cargo_dir_conventions()
        .process()
        .expect("the lalrpop grammars are valid");
}
