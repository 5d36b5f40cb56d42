//! The files of one grammar, laid end to end so that a span alone names its file.

use std::sync::Arc;

use super::Excerpt;
use crate::{Diagnostic, Position, Source, Span};

#[derive(Clone, Debug, Default)]
pub(crate) struct Files {
    /// Each with the offset at which it starts. The main grammar is first.
    files: Vec<(usize, Source)>,
    /// Those of the files that were taken from a document.
    excerpts: Vec<Arc<Excerpt>>,
}

impl Files {
    /// Adds a file, and returns what to add to its own offsets.
    pub fn add(&mut self, file: Source) -> usize {
        // The gap of one keeps the end of a file apart from the start of the next.
        let base: usize = self.files.last().map_or(0, |(base, last)| base + last.text().len() + 1);
        self.files.push((base, file));
        base
    }

    /// Makes the reports on one of the files point into the document that it was taken from.
    pub fn trace_through(&mut self, excerpt: Arc<Excerpt>) {
        self.excerpts.push(excerpt);
    }

    pub fn iter(&self) -> impl Iterator<Item = &Source> {
        self.files.iter().map(|(_, file)| file)
    }

    /// Ties a diagnostic to the file that its span lies in.
    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        match self.holding(diagnostic.span()) {
            Some((base, file)) if diagnostic.file().is_none() => self
                .excerpts
                .iter()
                .fold(diagnostic.in_file(file, *base), |found, excerpt| excerpt.trace(found)),
            _ => diagnostic,
        }
    }

    /// The file or document that a span lies in, and its place there.
    pub fn original(&self, span: Span) -> Option<(&Source, Span)> {
        let (base, file) = self.holding(span)?;
        let local = Span::new(span.start - base, span.end - base);
        let excerpt = self.excerpts.iter().find(|it| it.is(file));
        Some(excerpt.map_or((file, local), |it| (&it.document, it.original(local))))
    }

    /// Where a span starts, as in `lua.ebnf:12:1`.
    pub fn place(&self, span: Span) -> Option<String> {
        let (file, span) = self.original(span)?;
        let Position { line, column } = file.position(span.start);
        Some(format!("{}:{line}:{column}", file.name()))
    }

    pub fn text_at(&self, span: Span) -> &str {
        self.holding(span)
            .map_or("", |(base, file)| &file.text()[span.start - base..span.end - base])
    }

    fn holding(&self, span: Span) -> Option<&(usize, Source)> {
        self.files.iter().rfind(|(base, _)| *base <= span.start)
    }
}
