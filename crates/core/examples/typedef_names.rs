//! C's typedef names, told from other names by a filter on the token stream.
//!
//! `a * b;` declares a pointer if `a` is a type, and multiplies if it is not.
//!
//! `cargo run --example typedef_names -- 'typedef int a; a * b; b * c;'`

use std::collections::HashSet;

use tailfold_core::{Lexeme, Loader, Source};

const GRAMMAR: &str = "
    block       = (typedef | declaration | statement | '{' block '}')* => 'block' ;
    typedef     = 'typedef' type '*'* id ';' => 'typedef' ;
    declaration = type '*'* id ';' => 'declare' ;
    statement   = product ';' ;
    product     = product '*' id => 'multiply' | id ;
    type        = 'int' | 'char' | TYPE_NAME ;";

#[derive(Default)]
struct Scopes {
    /// The names of types, each with the depth of the block that declared it.
    types: HashSet<(String, usize)>,
    depth: usize,
    is_in_typedef: bool,
    last_name: String,
}

fn classify(scopes: &mut Scopes, token: &mut Lexeme<'_>) {
    match token.kind() {
        "typedef" => scopes.is_in_typedef = true,
        "{" => scopes.depth += 1,
        "}" => {
            scopes.types.retain(|&(_, depth)| depth < scopes.depth);
            scopes.depth = scopes.depth.saturating_sub(1);
        }
        ";" if std::mem::take(&mut scopes.is_in_typedef) => {
            scopes.types.insert((std::mem::take(&mut scopes.last_name), scopes.depth));
        }
        "id" => {
            scopes.last_name = token.text().to_owned();
            if (0..=scopes.depth).any(|it| scopes.types.contains(&(token.text().to_owned(), it))) {
                token.rename("TYPE_NAME");
            }
        }
        _ => {}
    }
}

fn tree(input: &str) -> Result<String, tailfold_core::Error> {
    let loader = Loader::new(Source::new("c.ebnf", GRAMMAR)).filter(&["TYPE_NAME"], classify);
    Ok(loader.load()?.parse(input)?.to_string())
}

fn main() -> Result<(), String> {
    let input = std::env::args().nth(1).unwrap_or("typedef int a; a * b; b * c;".to_owned());
    println!("{}", tree(&input).map_err(|error| error.to_string())?);
    Ok(())
}

#[test]
fn a_name_is_a_type_within_the_block_that_declares_it() {
    let wanted = "(block (block (typedef a) (declare a b)) (multiply a b))";
    assert_eq!(tree("{ typedef int a; a * b; } a * b;").unwrap(), wanted);
}
