//! One shape for every mistake in a grammar or an input.
//!
//! Each layer names its own problems in a `thiserror` enum that derives `miette::Diagnostic`,
//! which gives the message, code, severity and usual help. This module adds the place.

use std::fmt::{self, Display};

use crate::source::{before_end, last_before};
use crate::{Position, Source, Span};

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// Worth knowing, and no fault.
    Note,
    /// Likely a mistake, but the work goes on.
    Warning,
    /// The grammar is unusable, or the input is rejected.
    Error,
}

/// A remark on a span of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Label {
    /// Where the remark points.
    pub span: Span,
    /// The remark. It may be empty.
    pub text: String,
}

/// An edit of an input that mends one error.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// The bytes to replace. It is empty for an insertion.
    pub span: Span,
    /// What to put there. It is empty for a deletion. A missing name or number gets a stand-in,
    /// such as `x` or `0`.
    pub replacement: String,
}

/// A mistake or remark, at its place in a grammar or an input.
///
/// It displays as its message. As a [`miette::Diagnostic`], one about a grammar brings its
/// source, and one about an input needs `with_source_code`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", .0.message)]
pub struct Diagnostic(Box<Details>);

/// It displays as its place alone, for an [`Error`] to draw below the messages that it has listed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("at {}", self.place())]
struct Details {
    code: String,
    severity: Severity,
    message: String,
    /// Never empty: the first is the place of the mistake.
    labels: Vec<Label>,
    help: Option<String>,
    /// If `help` speaks of the grammar or of flags, what is left for someone who has only the input.
    plain_help: Option<Option<String>>,
    fix: Option<Fix>,
    expected: Vec<String>,
    example: Option<String>,
    position: Position,
    file: Option<Source>,
    /// The last character, if the mistake lies after it.
    last: Option<Span>,
}

impl Details {
    /// `line:column`, after the file's name if there is one.
    fn place(&self) -> String {
        let Position { line, column } = self.position;
        match &self.file {
            Some(file) => format!("{}:{line}:{column}", file.name()),
            None => format!("{line}:{column}"),
        }
    }
}

impl Diagnostic {
    /// The stable name of this kind of mistake, such as `undefined-rule`.
    pub fn code(&self) -> &str {
        &self.0.code
    }

    /// How much it matters.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it is wrong.
    pub fn span(&self) -> Span {
        self.0.labels[0].span
    }

    /// The line and column at which [`span`](Self::span) starts.
    pub fn position(&self) -> Position {
        self.0.position
    }

    /// The remarks on the text. The first is on [`span`](Self::span).
    pub fn labels(&self) -> &[Label] {
        &self.0.labels
    }

    /// The likely fix.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The likely fix as an edit, if there is one. The fixes of one parse do not overlap, and all
    /// their spans are in the input as it was.
    pub fn fix(&self) -> Option<&Fix> {
        self.0.fix.as_ref()
    }

    /// Exactly what could stand at an error in an input, sorted.
    pub fn expected(&self) -> &[String] {
        &self.0.expected
    }

    /// An input that shows the matter.
    pub fn example(&self) -> Option<&str> {
        self.0.example.as_deref()
    }

    /// The grammar file that the spans point into. If they point into an input it is `None`, except
    /// from typed views and after [`Error::in_file`].
    pub fn file(&self) -> Option<&Source> {
        self.0.file.as_ref()
    }

    /// Whether this is a refusal under [`Limits`](crate::Limits), and so no verdict on the text.
    pub fn is_limit(&self) -> bool {
        self.code().starts_with("limit-")
    }

    /// Whether this is a fault in tailfold itself, and so no verdict on the text.
    pub fn is_internal(&self) -> bool {
        self.code() == "internal-error"
    }
}

impl Diagnostic {
    /// `problem` at `span`. Before it leaves the crate it needs `at` or `in_file`.
    pub(crate) fn new(problem: impl miette::Diagnostic, span: Span) -> Self {
        Self(Box::new(Details {
            code: problem.code().map(|code| code.to_string()).unwrap_or_default(),
            severity: match problem.severity() {
                Some(miette::Severity::Advice) => Severity::Note,
                Some(miette::Severity::Warning) => Severity::Warning,
                _ => Severity::Error,
            },
            message: problem.to_string(),
            labels: vec![Label { span, text: String::new() }],
            help: problem.help().map(|help| help.to_string()),
            plain_help: None,
            fix: None,
            expected: Vec::new(),
            example: None,
            position: Position::of("", 0),
            file: None,
            last: None,
        }))
    }

    /// Sets the remark on the main span.
    pub(crate) fn label(mut self, text: impl Into<String>) -> Self {
        self.0.labels[0].text = text.into();
        self
    }

    /// Adds a remark on another span.
    pub(crate) fn also(mut self, span: Span, text: impl Into<String>) -> Self {
        self.0.labels.push(Label { span, text: text.into() });
        self
    }

    /// With a help that speaks of the grammar or of flags. `plain` is for someone who has only the input.
    pub(crate) fn with_advice(mut self, help: impl Into<String>, plain: Option<&str>) -> Self {
        (self.0.help, self.0.plain_help) = (Some(help.into()), Some(plain.map(str::to_owned)));
        self
    }

    pub(crate) fn drop_advice(&mut self) {
        if let Some(plain) = self.0.plain_help.take() {
            self.0.help = plain;
        }
    }

    /// The help that is left after [`drop_advice`](Self::drop_advice).
    pub(crate) fn plain_help(&self) -> Option<&str> {
        self.0.plain_help.as_ref().unwrap_or(&self.0.help).as_deref()
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        (self.0.help, self.0.plain_help) = (Some(help.into()), None);
        self
    }

    pub(crate) fn with_fix(mut self, fix: Option<Fix>) -> Self {
        self.0.fix = fix;
        self
    }

    pub(crate) fn with_severity(mut self, severity: Severity) -> Self {
        self.0.severity = severity;
        self
    }

    pub(crate) fn with_expected(mut self, expected: Vec<String>) -> Self {
        self.0.expected = expected;
        self
    }

    #[cfg(feature = "workbench")]
    pub(crate) fn with_example(mut self, example: impl Into<String>) -> Self {
        self.0.example = Some(example.into());
        self
    }

    pub(crate) fn moved(mut self, to: impl Fn(Span) -> Span) -> Self {
        self.0.labels.iter_mut().for_each(|label| label.span = to(label.span));
        self
    }

    /// Places it in an input.
    pub(crate) fn at(mut self, input: &str, position: Position) -> Self {
        self.0.position = position;
        self.0.last = last_before(input, self.span());
        self
    }

    /// Places it in a grammar file whose offsets start at `base`. Labels in other files go.
    pub(crate) fn in_file(mut self, file: &Source, base: usize) -> Self {
        let size: usize = file.text().len();
        let main: Label = self.0.labels.remove(0);
        self.0.labels.retain(|label| (base..=base + size).contains(&label.span.start));
        self.0.labels.insert(0, main);
        for Label { span, .. } in &mut self.0.labels {
            let local = |offset: usize| offset.saturating_sub(base).min(size);
            *span = Span::new(local(span.start), local(span.end));
        }
        self.0.position = file.position(self.span().start);
        self.0.file = Some(file.clone());
        self.0.last = last_before(file.text(), self.span());
        self
    }
}

impl miette::Diagnostic for Diagnostic {
    fn code<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        self.0.code()
    }

    fn severity(&self) -> Option<miette::Severity> {
        self.0.severity()
    }

    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        self.0.help()
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        self.0.source_code()
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = miette::LabeledSpan> + '_>> {
        self.0.labels()
    }
}

impl miette::Diagnostic for Details {
    fn code<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(&self.code))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.severity {
            Severity::Note => miette::Severity::Advice,
            Severity::Warning => miette::Severity::Warning,
            Severity::Error => miette::Severity::Error,
        })
    }

    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(self.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        Some(self.file.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = miette::LabeledSpan> + '_>> {
        let labels = self.labels.iter().enumerate().map(|(index, label)| {
            let text: Option<String> = Some(label.text.clone()).filter(|text| !text.is_empty());
            match index {
                0 => miette::LabeledSpan::new_primary_with_span(text, label.span),
                _ => miette::LabeledSpan::new_with_span(text, label.span),
            }
        });
        Some(Box::new(labels.chain(self.last.map(before_end))))
    }
}

/// Why a grammar is unusable or an input is rejected: one or more [`Diagnostic`]s.
///
/// It displays as one `line:column: message` for each. As a [`miette::Diagnostic`], it has each as a
/// related one that displays as its place, so that miette prints no message twice.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    /// At least one of `diagnostics` is an error; warnings that may explain it can come along.
    pub(crate) fn new(diagnostics: Vec<Diagnostic>) -> Self {
        debug_assert!(diagnostics.iter().any(|found| found.severity() == Severity::Error));
        Self { diagnostics }
    }

    /// The errors, with any warnings that may explain them. Never empty.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The first of the errors.
    pub fn first(&self) -> &Diagnostic {
        let is_error = |found: &&Diagnostic| found.severity() == Severity::Error;
        self.diagnostics.iter().find(is_error).unwrap_or(&self.diagnostics[0])
    }

    /// Says that the input was `text`, from a file with this name. Its diagnostics then display with
    /// that name, and bring their source.
    ///
    /// ```
    /// let (grammar, text) = (tailfold_core::Grammar::new("E → E - num | num")?, "8 -");
    /// let error = grammar.parse(text).unwrap_err().in_file("sum.txt", text);
    /// assert_eq!(error.to_string(), "sum.txt:1:4: expected num, found end of input");
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    #[must_use]
    pub fn in_file(mut self, name: &str, text: &str) -> Self {
        let input: Source = Source::new(name, text);
        // One about the grammar keeps its file.
        let files = self.diagnostics.iter_mut().map(|it| &mut it.0.file);
        for file in files.filter(|it| it.as_ref().is_none_or(|it| it.text() == text)) {
            *file = Some(input.clone());
        }
        self
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostics: vec![diagnostic] }
    }
}

impl Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, diagnostic) in self.diagnostics.iter().enumerate() {
            if index > 0 {
                out.write_str("\n")?;
            }
            write!(out, "{}: {diagnostic}", diagnostic.0.place())?;
        }
        Ok(())
    }
}

impl miette::Diagnostic for Error {
    fn related<'a>(&'a self) -> Option<Box<dyn Iterator<Item = &'a dyn miette::Diagnostic> + 'a>> {
        Some(Box::new(self.diagnostics.iter().map(|found| &*found.0 as &dyn miette::Diagnostic)))
    }
}

/// The candidate that `word` is most likely a misspelling of.
pub(crate) fn near_miss<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    const LONGEST_WORD: usize = 64;
    let length: usize = word.chars().take(LONGEST_WORD + 1).count();
    if length > LONGEST_WORD {
        return None;
    }
    let lower: String = word.to_lowercase();
    candidates
        .into_iter()
        .filter(|candidate| *candidate != word && candidate.len() <= 4 * LONGEST_WORD)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|&(distance, _)| distance <= (length / 3).min(2))
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
