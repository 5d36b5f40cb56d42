//! One reading of one text: what it goes by, and what it notes on the way.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};

use crate::notation::dialect::{Dialect, Setting};
use crate::notation::outline::{Names, Outline};
use crate::notation::problem::Guess;
use crate::notation::text::head::Head;
use crate::{Diagnostic, Limits, Span};

/// What a rule that is lost weighs, in flaws. So does evidence that settles a question.
pub const GRAVE: usize = 8;

/// A text to be read, whatever its dialect.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub text: &'a str,
    /// The offset of `text` among the grammar's files.
    pub base: usize,
    /// Where each block starts, if the text was taken from a document.
    pub blocks: &'a [usize],
    pub outline: &'a Outline<'a>,
    /// The names that the grammar's other files define.
    pub others: &'a Names,
    pub limits: Limits,
}

/// What is noted by its place can be read twice, and is noted once.
pub struct Context<'a> {
    pub subject: Subject<'a>,
    pub dialect: Dialect,
    pub names: Names,
    pub has_quotes: bool,
    pub has_curly_quotes: bool,
    /// The bytes that shorthands have expanded to.
    pub expanded: Cell<usize>,
    pub comments: RefCell<BTreeMap<Span, String>>,
    pub prose: RefCell<BTreeSet<Span>>,
    pub guesses: RefCell<BTreeMap<Guess, BTreeSet<Span>>>,
    /// The mistakes that belong to no rule.
    pub mistakes: RefCell<BTreeMap<Span, Diagnostic>>,
    /// How much of the text speaks against the dialect.
    pub flaws: Cell<usize>,
    /// The changes to the dialect that would remove flaws.
    pub remedies: RefCell<Vec<&'static [Setting]>>,
}

impl<'a> Context<'a> {
    pub fn new(subject: Subject<'a>, dialect: Dialect) -> Self {
        let (expanded, comments, prose, guesses, mistakes, flaws, remedies) = Default::default();
        Self {
            subject,
            dialect,
            names: subject.outline.names(&dialect, subject.others),
            has_quotes: !subject.outline.quotes.is_empty(),
            has_curly_quotes: subject.outline.quotes.keys().any(|quote| !quote.is_ascii()),
            expanded,
            comments,
            prose,
            guesses,
            mistakes,
            flaws,
            remedies,
        }
    }

    pub fn has(&self, setting: Setting) -> bool {
        self.dialect.has(setting)
    }

    pub fn text_at(&self, span: Span) -> &'a str {
        &self.subject.text[span.start - self.subject.base..span.end - self.subject.base]
    }

    pub fn text_from(&self, offset: usize) -> &'a str {
        &self.subject.text[offset - self.subject.base..]
    }

    /// The number of the block that holds `offset`.
    pub fn block_at(&self, offset: usize) -> usize {
        self.subject.blocks.partition_point(|&start| self.subject.base + start <= offset)
    }

    pub fn starts_rule(&self, head: &Head<'_>, is_deeper: bool) -> bool {
        self.subject.outline.starts_rule(&self.dialect, &self.names, head, is_deeper)
    }

    /// Notes that the text has two readings, unless the user has chosen between them.
    pub fn guess(&self, guess: Guess, span: Span) {
        if !guess.part().is_some_and(|setting| self.dialect.is_chosen(setting)) {
            self.guesses.borrow_mut().entry(guess).or_default().insert(span);
        }
    }

    pub fn flaw(&self, weight: usize) {
        self.flaws.set(self.flaws.get() + weight);
    }

    /// Notes a flaw that the text would not have under other settings.
    pub fn misfit(&self, weight: usize, remedy: &'static [Setting]) {
        if weight > 0 && !self.has(remedy[0]) && !self.dialect.is_chosen(remedy[0]) {
            self.flaw(weight);
            let mut remedies = self.remedies.borrow_mut();
            if !remedies.contains(&remedy) {
                remedies.push(remedy);
            }
        }
    }

    /// The first comment that lies within `span`.
    pub fn comment_in(&self, span: Span) -> Option<(Span, String)> {
        let comments = self.comments.borrow();
        let (&found, text) = comments.range(Span::new(span.start, 0)..).next()?;
        (found.end <= span.end).then(|| (found, text.clone()))
    }
}
