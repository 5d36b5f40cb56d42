//! Finds the grammar in the document that it stands in.
//!
//! A reader for each markup cuts the document into blocks of plain text. `select` keeps those that
//! belong to the grammar, and they are joined into an excerpt, which knows its way back.

mod asciidoc;
mod block;
mod faces;
mod html;
mod latex;
mod markdown;
mod plain;
mod rst;
mod select;
mod tags;
mod tex;

use std::borrow::Cow;
use std::sync::Arc;

use block::{Block, Genre};

use super::problem::Problem;
use super::remarks::{list_lines, unread};
use super::text::head::Head;
use super::text::{after_blanks, lines};
use crate::grammar::{Excerpt, Files};
use crate::sort::Sort;
use crate::{Diagnostic, Source, Span};

struct Markup {
    name: &'static str,
    extensions: &'static [&'static str],
    /// What a line starts with only in this markup. Each begins with punctuation.
    telltales: &'static [&'static str],
    blocks: fn(&str) -> Vec<Block>,
}

const MARKUPS: [Markup; 5] = [
    Markup {
        name: "AsciiDoc",
        extensions: &["adoc", "asciidoc", "asc"],
        telltales: &["[source"],
        blocks: asciidoc::blocks,
    },
    Markup {
        name: "reStructuredText",
        extensions: &["rst", "rest"],
        telltales: &[".. productionlist::", ".. code-block::", ".. code::", ".. sourcecode::"],
        blocks: rst::blocks,
    },
    Markup {
        name: "Markdown",
        extensions: &["md", "markdown", "mdx", "mkd"],
        telltales: &["```", "~~~"],
        blocks: markdown::blocks,
    },
    Markup {
        name: "markup",
        extensions: &["html", "htm", "xhtml", "shtml", "xml", "bs"],
        telltales: &[
            "<!DOCTYPE",
            "<!doctype",
            "<?xml",
            "<html",
            "<HTML",
            "</pre>",
            "</PRE>",
            "<pre ",
            "</table>",
            "</artwork>",
            "</sourcecode>",
        ],
        blocks: html::blocks,
    },
    Markup {
        name: "LaTeX",
        extensions: &["tex", "latex"],
        telltales: &["\\documentclass", "\\begin{", "\\section"],
        blocks: latex::blocks,
    },
];

/// The grammar in one file.
pub(super) struct Page<'a> {
    pub source: &'a Source,
    /// In lower case.
    pub extension: String,
    /// The whole file, with line feeds for line ends. Its offsets are those of the file.
    whole: Cow<'a, str>,
    /// `None` if the grammar is the whole file.
    pub excerpt: Option<Arc<Excerpt>>,
    /// Where each block of the excerpt starts.
    pub blocks: Vec<usize>,
    /// What was passed over.
    pub remarks: Vec<Diagnostic>,
}

impl<'a> Page<'a> {
    /// `wanted` are names that the user asks for, so that their rules belong in any case.
    pub fn of(source: &'a Source, wanted: &[&str]) -> Self {
        let original = source.text();
        let whole = match original.contains('\r') {
            true => Cow::Owned(original.replace("\r\n", " \n").replace('\r', "\n")),
            false => Cow::Borrowed(original),
        };
        let extension =
            source.name().rsplit_once('.').map_or(String::new(), |(_, end)| end.to_lowercase());
        let mut page = Self {
            source,
            extension,
            whole,
            excerpt: None,
            blocks: Vec::new(),
            remarks: Vec::new(),
        };
        let page_breaks = plain::remove_page_breaks(&mut page.whole);
        page.remark("page breaks", &page_breaks);

        let named =
            MARKUPS.iter().find(|markup| markup.extensions.contains(&page.extension.as_str()));
        let starts = lines(&page.whole).map(|(_, line)| after_blanks(line));
        let marked: Vec<&str> =
            starts.filter(|line| line.starts_with(|c: char| c.is_ascii_punctuation())).collect();
        let shown = MARKUPS.iter().filter(|markup| {
            marked.iter().any(|line| markup.telltales.iter().any(|it| line.starts_with(it)))
        });
        let candidates: Vec<&Markup> = named.map_or_else(|| shown.collect(), |named| vec![named]);
        for markup in candidates {
            let (kept, others) = select::partition((markup.blocks)(&page.whole), wanted);
            let is_all_prose =
                named.is_none() && kept.iter().all(|block| block.genre == Genre::Prose);
            if !is_all_prose && (!kept.is_empty() || !plain::is_all_grammar(&page.whole)) {
                return page.with_blocks(
                    &format!("the {} around the grammar", markup.name),
                    kept,
                    &others,
                );
            }
        }
        if plain::is_mostly_prose(&page.whole, &page.extension) {
            let (kept, others) = select::partition(plain::blocks(&page.whole), wanted);
            return page.with_blocks("the text around the grammar", kept, &others);
        }
        if !page_breaks.is_empty() {
            let all = Block::default().with(&page.whole, 0..page.whole.len());
            return page.with_blocks("", vec![all], &[]);
        }
        page
    }

    pub fn text(&self) -> &str {
        self.excerpt.as_ref().map_or(&self.whole, |excerpt| excerpt.source.text())
    }

    /// The place in the file of a span of the text.
    pub fn original(&self, span: Span) -> Span {
        self.excerpt.as_ref().map_or(span, |excerpt| excerpt.original(span))
    }

    /// Adds its text to a grammar's files, and returns the offset that it has there.
    pub fn add_to(&self, files: &mut Files) -> usize {
        self.excerpt.iter().for_each(|excerpt| files.trace_through(excerpt.clone()));
        files.add(self.excerpt.as_ref().map_or(self.source, |excerpt| &excerpt.source).clone())
    }

    fn with_blocks(mut self, surroundings: &str, mut kept: Vec<Block>, others: &[Block]) -> Self {
        let is_text = |block: &&Block| !block.text.trim().is_empty();
        let trimmed = |block: &Block| {
            let span = block.span();
            let text = &self.whole[span.range()];
            Span::new(
                span.end - text.trim_start().len(),
                span.end - text.trim_start().len() + text.trim().len(),
            )
        };
        let mut passed: Vec<Span> = others.iter().filter(is_text).map(trimmed).collect();
        passed.sort_with(Ord::cmp);
        let is_rule = |block: &&Block| {
            Head::at(block.text.trim_start())
                .is_some_and(|head| head.is_unmistakable() && !head.is_arrow() && !head.is_phrase)
        };
        let stray = others.iter().find(is_rule).map(trimmed);
        self.remark(surroundings, &passed);
        if let Some(Span { start, end }) = stray {
            let line = self.whole[start..end].lines().next().unwrap_or("");
            let help = "no other rule leads to it; if it belongs to the grammar, set it as the other rules are set";
            self.remarks
                .push(unread(Span::new(start, start + line.len()), help).in_file(self.source, 0));
        }
        faces::quote_terminals(&mut kept);
        let mut all = Block::default();
        for block in kept {
            self.blocks.push(all.text.len());
            all.append(block);
            all.append(Block::default());
        }
        let source = Source::new(self.source.name(), &all.text);
        self.excerpt =
            Some(Arc::new(Excerpt { source, document: self.source.clone(), pieces: all.pieces }));
        self
    }

    fn remark(&mut self, what: &str, passed: &[Span]) {
        if let Some(first) = passed.first() {
            let (list, _) = list_lines(self.source.text(), passed);
            let line = self.source.text()[first.range()].lines().next().unwrap_or("");
            let note = Problem::Layout(format!("{what}: {list}"))
                .at(Span::new(first.start, first.start + line.len()));
            self.remarks.push(note.label("not read").in_file(self.source, 0));
        }
    }
}
