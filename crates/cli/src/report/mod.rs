//! Reports: a diagnostic drawn with the text that it points into.

pub mod hex;
mod mark;
mod style;
#[cfg(test)]
mod tests;
mod window;

use std::fmt::{self, Display};
use std::io::{self, Write};

use miette::{GraphicalReportHandler, GraphicalTheme, LabeledSpan, Severity};
use tailfold_core::{Diagnostic, Source};

use mark::Landmark;
pub use style::{Style, has_colour};
use window::Window;

/// A named text that labels point into.
#[derive(Clone, Copy, Debug)]
pub struct Text<'a> {
    pub name: &'a str,
    pub text: &'a str,
    /// The line of the file on which the text starts.
    pub first_line: usize,
    /// Whether each character stands for the byte with its number.
    pub is_of_bytes: bool,
}

impl<'a> Text<'a> {
    /// A whole file.
    pub fn new(name: &'a str, text: &'a str) -> Self {
        Self { name, text, first_line: 1, is_of_bytes: false }
    }

    /// `words` of the library about the place at `offset`, with any bytes in hex.
    fn reworded(self, words: String, offset: usize) -> String {
        if self.is_of_bytes { hex::message(&words, hex::around(self.text, offset)) } else { words }
    }
}

impl<'a> From<&'a Source> for Text<'a> {
    fn from(source: &'a Source) -> Self {
        Self::new(source.name(), source.text())
    }
}

/// A diagnostic that is ready to show, however large or odd its text. It displays in the chosen
/// [`Style`], and ends in a newline.
#[derive(Debug)]
pub struct Report(Box<Parts>);

#[derive(Debug)]
struct Parts {
    severity: Severity,
    code: Option<String>,
    message: String,
    help: Option<String>,
    window: Option<Window>,
}

impl Report {
    /// A problem that has no place in a text.
    pub fn new(problem: &dyn miette::Diagnostic) -> Self {
        Self(Box::new(Parts {
            severity: problem.severity().unwrap_or_default(),
            code: problem.code().map(|code| code.to_string()),
            message: visible(&problem.to_string(), &[]),
            help: problem.help().map(|help| visible(&help.to_string(), &['\n'])),
            window: None,
        }))
    }

    /// A problem whose labels point into `text`.
    pub fn in_text(problem: &dyn miette::Diagnostic, text: Text<'_>) -> Self {
        Self::near(Landmark::START, problem, usize::MAX, text)
    }

    /// With the first `shown` of the problem's labels.
    fn near(
        known: Landmark,
        problem: &dyn miette::Diagnostic,
        shown: usize,
        text: Text<'_>,
    ) -> Self {
        let labels: Vec<LabeledSpan> = problem.labels().into_iter().flatten().take(shown).collect();
        let mut report: Self = Self::new(problem);
        report.0.window = Window::new(text, known, &labels);
        report
    }

    /// A diagnostic about a grammar, which brings its own file.
    pub fn of(found: &Diagnostic) -> Self {
        found.file().map_or_else(|| Self::new(found), |file| Self::of_parse(found, file.into()))
    }

    /// An error from parsing `input`. It may still be about the grammar, which is only made ready
    /// for a kind of tree when that is first asked for.
    pub fn of_parse(found: &Diagnostic, input: Text<'_>) -> Self {
        let known: Landmark = Landmark { offset: found.span().start, position: found.position() };
        // A window can mark the very end, so it needs no stand-in for that.
        let text: Text<'_> = found.file().map_or(input, Text::from);
        let mut report: Self = Self::near(known, found, found.labels().len(), text);
        if text.is_of_bytes {
            let Parts { message, help, .. } = &mut *report.0;
            let offset: usize = text.text[..mark::snap(text.text, known.offset)].chars().count();
            let within: &str = if text.first_line > 1 { " of the line" } else { "" };
            *message = text.reworded(std::mem::take(message), known.offset)
                + &format!(", at offset {offset} (0x{offset:X}){within}");
            *help = help.take().map(|help| text.reworded(help, known.offset));
        }
        report
    }

    /// Replaces the help.
    pub fn with_help(mut self, help: &str) -> Self {
        self.0.help = Some(visible(help, &['\n']));
        self
    }

    /// Puts the word that it is about before the message.
    pub fn about(mut self, word: &str) -> Self {
        self.0.message = format!("`{}`: {}", visible(word, &[]), self.0.message);
        self
    }

    pub fn is_error(&self) -> bool {
        self.0.severity == Severity::Error
    }

    /// Prints it on standard error.
    pub fn print(&self) {
        eprint(self);
    }

    /// It on one line, with the help, since that often names the way to another reading.
    pub fn brief(&self) -> String {
        match &self.0.help {
            Some(help) => format!("{} ({})\n", self.line(), help.replace('\n', " ")),
            None => self.line() + "\n",
        }
    }

    fn line(&self) -> String {
        let Parts { severity, message, window, .. } = &*self.0;
        let place: &str = window.as_ref().map_or("tailfold", Window::place);
        match severity {
            Severity::Error => format!("{place}: {message}"),
            Severity::Warning => format!("{place}: warning: {message}"),
            Severity::Advice => format!("{place}: note: {message}"),
        }
    }

    fn draw(&self, out: &mut impl fmt::Write, theme: GraphicalTheme) -> fmt::Result {
        let (word, colour) = match self.0.severity {
            Severity::Error => ("error", theme.styles.error),
            Severity::Warning => ("warning", theme.styles.warning),
            Severity::Advice => ("note", theme.styles.advice),
        };
        let code: String = self.0.code.as_ref().map(|code| format!("[{code}]")).unwrap_or_default();
        writeln!(out, "{}: {}", colour.style(format_args!("{word}{code}")), self.0.message)?;

        let mut body: String = String::new();
        GraphicalReportHandler::new_themed(theme)
            .with_wrap_lines(false)
            .without_primary_span_start()
            .render_report(&mut body, &Body(&self.0))?;
        // The first line is miette's heading, which is empty.
        body.lines().skip(1).try_for_each(|line| writeln!(out, "{}", line.trim_end()))
    }
}

impl Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match Style::chosen().theme() {
            Some(theme) => self.draw(out, theme),
            // The message alone would not say that a flag mends it.
            None if self.0.code.as_deref() == Some("encoding") => out.write_str(&self.brief()),
            None => writeln!(out, "{}", self.line()),
        }
    }
}

/// What miette draws under the heading.
#[derive(Debug, thiserror::Error)]
#[error("")]
struct Body<'a>(&'a Parts);

impl miette::Diagnostic for Body<'_> {
    fn help<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(self.0.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn miette::SourceCode> {
        Some(self.0.window.as_ref()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        Some(Box::new(self.0.window.as_ref()?.labels().iter().cloned()))
    }
}

/// Prints `text` as it is on standard error. If that fails, there is nowhere left to say so.
pub fn eprint(text: impl Display) {
    let _ = io::stderr().write_all(text.to_string().as_bytes());
}

/// Whether `c` is a control character, or one that hides itself or reorders its neighbours.
pub fn is_hidden(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200b}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}

/// `text` with the characters that would move or recolour a terminal escaped, but for `kept`.
pub fn visible(text: &str, kept: &[char]) -> String {
    let mut shown: String = String::with_capacity(text.len());
    for c in text.chars() {
        if is_hidden(c) && !kept.contains(&c) {
            shown.extend(c.escape_debug());
        } else {
            shown.push(c);
        }
    }
    shown
}
