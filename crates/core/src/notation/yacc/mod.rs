//! yacc and bison.

mod alias;
mod lower;
mod parse;
mod symbol;
mod syntax;

pub(super) use alias::spell_out_aliases;

use super::antlr::lexis;
use super::{Reading, Request};
use crate::Error;
use crate::grammar::Files;

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
enum Problem {
    #[error("the start rule {0} is not defined")]
    #[diagnostic(code("undefined-rule"), help("name one of the grammar's rules after `%start`"))]
    Start(String),
    #[error("{0} is declared as a token, but has a rule")]
    #[diagnostic(code("token-with-rule"), help("remove the declaration, or rename the rule"))]
    TokenWithRule(String),
    #[error("tailfold ignores this grammar's predicates, so results may differ from bison's")]
    #[diagnostic(
        code("target-code"),
        severity(Warning),
        help("code is never run, and every predicate counts as true")
    )]
    Predicate,
    #[error("the token {token} is taken to be the word `{alias}` itself")]
    #[diagnostic(
        code("doubtful-alias"),
        severity(Warning),
        help("if the alias only describes it, define it in a companion file: `{token} = /regex/`")
    )]
    Alias { token: String, alias: String },
}

pub(super) fn read(request: &Request<'_>) -> Result<Reading, Error> {
    let mut files: Files = Files::default();
    let base: usize = files.add(request.grammar.clone());
    let file: syntax::File = lexis::read_file(request.grammar.text(), base, parse::file)
        .map_err(|mistake| files.locate(mistake))?;
    Ok(lower::lower(&file, files))
}
