//! The embedding program's filter on the stream of tokens.

use std::sync::Arc;

use crate::Span;

/// One token, as a [filter](crate::Loader::filter) gets it. It goes on to the parser as it is,
/// unless the filter says otherwise.
///
/// A kind is the name of a token, or the text of a literal.
#[derive(Debug)]
pub struct Lexeme<'a> {
    pub(crate) kind: &'a str,
    pub(crate) text: &'a str,
    pub(crate) span: Span,
    /// The kinds to put before it.
    pub(crate) inserted: Vec<String>,
    pub(crate) renamed: Option<String>,
    pub(crate) is_discarded: bool,
}

impl<'a> Lexeme<'a> {
    /// Its kind. The end of the input comes last, with the kind `EOF` and no text.
    pub fn kind(&self) -> &'a str {
        self.kind
    }

    /// Its text. A token that layout implies has none.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// Its place in the input.
    pub fn span(&self) -> Span {
        self.span
    }

    /// Makes it a token of another kind.
    pub fn rename(&mut self, kind: &str) {
        self.renamed = Some(kind.to_owned());
    }

    /// Puts a token with no text before it, and after any that were put there already.
    pub fn insert_before(&mut self, kind: &str) {
        self.inserted.push(kind.to_owned());
    }

    /// Keeps it from the parser.
    pub fn discard(&mut self) {
        self.is_discarded = true;
    }
}

/// A filter with its state for one input.
pub(crate) type Step = Box<dyn FnMut(&mut Lexeme<'_>)>;

#[derive(Clone)]
pub(crate) struct Filter(pub Arc<dyn Fn() -> Step + Send + Sync>);
