//! `tailfold lsp`.

mod client;
mod grammars;
mod language;
mod neovim;
mod protocol;

use client::Client;

use crate::support::Folder;

const GRAMMAR: &str = r#"
file = { stmt } ;
stmt = 'let' id '=' exp ';' | 'while' exp 'do' { stmt } 'end' | function ;
function = 'fun' name:id '(' ')' { stmt } 'end' ;
exp = exp '+' atom | atom ;
atom = id | number | <string> | 'nil' | '(' exp ')' ;
%skip /\s+/
%skip /#[^\n]*/
%skip /\{[^}]*\}/
"#;

fn folder() -> Folder {
    Folder::new().file("g.ebnf", GRAMMAR).file("g.with", "%outline function")
}

fn client() -> Client {
    Client::start(folder(), &["g.ebnf", "--with", "g.with"])
}
