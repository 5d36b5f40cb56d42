//! Parses an expression with a parser that `build.rs` generated.
//!
//! ```sh
//! cargo run -p tailfold-generated --example build_script -- 'f(x) - 1 - y'
//! ```

use std::process::ExitCode;

use tailfold_generated::expression;

fn main() -> ExitCode {
    let input: String = std::env::args().nth(1).unwrap_or_else(|| "f(x) - 1 - y".to_owned());
    match expression::parse(&input) {
        Ok(tree) => {
            println!("{tree}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
