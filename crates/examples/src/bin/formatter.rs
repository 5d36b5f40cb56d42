//! Lays a program out anew, and keeps its comments.
//!
//! ```sh
//! printf 'let a=(1+2)*3;# nine\nprint a ,a;' | cargo run -p tailfold-examples --bin formatter
//! ```

use miette::{IntoDiagnostic, Result};

mod lang {
    include!(concat!(env!("OUT_DIR"), "/lang.rs"));
}

fn main() -> Result<()> {
    print!("{}", format(&std::io::read_to_string(std::io::stdin()).into_diagnostic()?)?);
    Ok(())
}

fn format(text: &str) -> Result<String> {
    let parsed = lang::parse_with_trivia(text)?;
    let mut out = String::new();
    // The last thing written, whether a statement is unfinished, and the line ends since then.
    let (mut last, mut is_open, mut line_ends) = (None, false, 0);
    for leaf in parsed.root().node().descendants().filter(|node| node.is_leaf()) {
        let is_comment = leaf.kind() == "comment";
        if leaf.is_trivia() && !is_comment {
            line_ends += leaf.text().matches('\n').count();
            continue;
        }
        let new_line = if is_open { "\n    " } else { "\n" };
        out += match (last, leaf.kind()) {
            (None, _) => "",
            _ if is_comment && line_ends == 0 => " ",
            _ if !is_open && line_ends > 1 => "\n\n",
            (Some(";" | "comment"), _) | (_, "comment") => new_line,
            (Some("("), _) | (_, ")" | "," | ";") => "",
            _ => " ",
        };
        out += leaf.text().trim_end();
        is_open = if is_comment { is_open } else { leaf.kind() != ";" };
        (last, line_ends) = (Some(leaf.kind()), 0);
    }
    Ok(out + "\n")
}

#[test]
fn comments_stay_where_they_were() {
    let tidy = "# sums\nlet a = (1 + 2) * 3; # nine\n\nprint a, # first\n    a;\n";
    assert_eq!(format("# sums\n let a=( 1+2 )*3;# nine\n\n\nprint a ,# first\na ;").unwrap(), tidy);
    assert_eq!(format(tidy).unwrap(), tidy);
}
