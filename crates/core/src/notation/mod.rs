//! A reader for each notation. All yield the same model.

mod antlr;
mod request;
mod yacc;

pub(crate) use request::{Reading, Request};

use crate::limits::Exceeded;
use crate::{Error, Span};

pub(crate) fn read(request: &Request<'_>) -> Result<Reading, Error> {
    Err(Exceeded::GrammarSize(request.limits.max_grammar_size).at(Span::default()).into())
}
