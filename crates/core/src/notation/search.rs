//! Finds the dialect of a text: the one under which its grammar is most whole.
//!
//! The text is read in each plausible notation. A flaw in a reading may name settings that would
//! remove it, and those are kept if the text is then more whole.

use super::dialect::{Choices, Dialect, Setting};
use super::document::Document;
use super::judge::judge;
use super::lexer::{Context, Subject, lex};
use super::outline::Names;
use super::problem::Guess;
use super::text::head::Head;
use super::text::starts_directive;
use super::{parser, remarks, repeats};
use crate::{Diagnostic, Notation, Span};

/// The readings that one notation may take, so that time stays linear in the text.
const MOST_READINGS: usize = 10;

struct Reading<'a> {
    document: Document<'a>,
    /// What is spelled against the dialect.
    flaws: usize,
    loose_ends: usize,
    is_plausible: bool,
    remedies: Vec<&'static [Setting]>,
}

impl Reading<'_> {
    fn cost(&self) -> usize {
        self.flaws + self.loose_ends
    }

    /// Whether there is no need to try another notation.
    fn rules_out(&self, notation: Notation, subject: Subject<'_>) -> bool {
        let Document { dialect, definitions, .. } = &self.document;
        let has_mistakes = definitions.iter().any(|definition| definition.mistake.is_some());
        match notation {
            // Its core rules may tie up loose ends.
            Notation::Abnf => self.flaws == 0 && dialect.has(Setting::Terminated),
            Notation::Bnf if subject.outline.quotes_by_need => self.cost() == 0,
            // Who quotes terminals, and leaves nothing else unexplained, means the rest as operators.
            Notation::Bnf if !has_mistakes && !subject.outline.has_angled_names => true,
            _ => self.flaws == 0,
        }
    }
}

/// Reads the text in the best of `notations`, and warns if another would do as well.
pub(super) fn best<'a>(
    subject: Subject<'a>,
    choices: &Choices,
    notations: &[Notation],
    extension: &str,
) -> Document<'a> {
    let (mut document, is_tied) = most_whole(subject, choices, notations);
    if notations.len() > 1
        && let Some((guess, span)) = close_call(subject, &document, is_tied && extension != "ebnf")
    {
        document.diagnostics.push(Diagnostic::new(guess, span).label("here"));
    }
    document
}

/// The best reading, which on a tie is the earlier, and whether that in ABNF is as good.
fn most_whole<'a>(
    subject: Subject<'a>,
    choices: &Choices,
    notations: &[Notation],
) -> (Document<'a>, bool) {
    let mut best: Option<Reading<'a>> = None;
    let mut abnf_cost = None;
    for &notation in notations {
        if best.as_ref().is_some_and(|best| best.rules_out(notation, subject)) {
            continue;
        }
        let reading = improved(subject, Dialect::of(notation, choices, subject.outline.sign));
        if notation == Notation::Abnf {
            abnf_cost = Some(reading.cost());
        }
        // It comes first only on good grounds, such as the file's name.
        let is_vouched_for: bool = notation == Notation::Abnf && notations[0] == notation;
        if (reading.is_plausible || is_vouched_for || notations.len() == 1)
            && best.as_ref().is_none_or(|best| reading.cost() < best.cost())
        {
            best = Some(reading);
        }
    }
    let fallback = || improved(subject, Dialect::of(Notation::Ebnf, choices, subject.outline.sign));
    let best: Reading<'a> = best.unwrap_or_else(fallback);
    let is_tied: bool = abnf_cost == Some(best.cost());
    (best.document, is_tied)
}

/// A companion file is `ebnf`, but that of an ABNF grammar may be in ABNF too.
pub(super) fn companion<'a>(
    subject: Subject<'a>,
    grammar: Notation,
    extension: &str,
    with_core_rules: &'a Names,
) -> Document<'a> {
    let mut choices = Choices::default();
    choices.choose_notation(Notation::Ebnf);
    if grammar != Notation::Abnf {
        return best(subject, &choices, &[Notation::Ebnf], "");
    }
    // To use a core rule speaks for ABNF, so those count as defined only afterwards.
    let notations: Vec<Notation> = plausible_notations(subject, extension);
    let (document, is_tied) = most_whole(subject, &Choices::default(), &notations);
    if document.dialect.notation() == Notation::Abnf {
        return document;
    }
    let subject = Subject { others: with_core_rules, ..subject };
    let mut document: Document<'a> = best(subject, &choices, &[Notation::Ebnf], "");
    if let Some((_, span)) = close_call(subject, &document, is_tied && extension != "ebnf") {
        document.diagnostics.push(Diagnostic::new(Guess::CompanionNotAbnf, span).label("here"));
    }
    document
}

/// The notations that the text may be in, the likeliest first.
pub(super) fn plausible_notations(subject: Subject<'_>, extension: &str) -> Vec<Notation> {
    let outline = subject.outline;
    let has_few_quotes = outline.are_most(Head::is_hanging)
        && outline.sign.ends_with(':')
        && outline.quotes.values().sum::<usize>() < outline.rules().count();
    let is_bare = outline.quotes.is_empty() || outline.has_angled_names || has_few_quotes;
    let mut notations = match is_bare && extension != "ebnf" {
        true => vec![Notation::Bnf, Notation::Ebnf],
        false => vec![Notation::Ebnf, Notation::Bnf],
    };
    let has_values = ["%x", "%s\"", "%i\""].iter().any(|mark| subject.text.contains(mark));
    if outline.sign == "="
        || (outline.sign.ends_with(":=") && !outline.has_angled_names && (has_values || !is_bare))
    {
        let is_comment = |line: &str| {
            let remark: &str = line.trim_start().strip_prefix(';').unwrap_or_default();
            remark.trim_start().starts_with(char::is_alphabetic) && !remark.contains('=')
        };
        let has_comments = || extension != "ebnf" && subject.text.lines().any(is_comment);
        let is_likeliest =
            outline.sign == "=" && (extension == "abnf" || has_values || has_comments());
        notations.insert(if is_likeliest { 0 } else { 2 }, Notation::Abnf);
    }
    notations
}

/// Tries all the remedies at once, which mostly works, and then each by itself.
fn improved(subject: Subject<'_>, dialect: Dialect) -> Reading<'_> {
    let mut best = read(subject, dialect);
    let mut tried = vec![dialect];
    while tried.len() < MOST_READINGS {
        let current = best.document.dialect;
        let all = best.remedies.iter().fold(current, |dialect, remedy| dialect.with(remedy));
        let mut candidates =
            [all].into_iter().chain(best.remedies.iter().map(|remedy| current.with(remedy)));
        let Some(next) = candidates.find(|dialect| !tried.contains(dialect)) else { break };
        tried.push(next);
        let reading = read(subject, next);
        if reading.cost() < best.cost() {
            best = reading;
        }
    }
    best
}

fn read(subject: Subject<'_>, dialect: Dialect) -> Reading<'_> {
    let context = Context::new(subject, dialect);
    let has_directives = subject.text.contains('@')
        || subject.text.match_indices('%').any(|(at, _)| starts_directive(&subject.text[at..]));
    let directives = has_directives.then(|| Context::new(subject, dialect.for_directives()));
    let directives = directives.as_ref().unwrap_or(&context);
    let mut lexed = lex(&context, directives);
    let verdict = judge(&context, &mut lexed);
    let mut document = Document::new(subject.text, subject.base, dialect);
    document.definitions =
        lexed.productions.into_iter().map(|it| parser::definition(&context, it)).collect();
    for line in lexed.directives {
        match parser::directive(directives, line) {
            Ok(directive) => document.directives.extend(directive),
            Err(mistake) => document.mistakes.push(mistake),
        }
    }
    repeats::settle(&context, &mut document);
    remarks::collect(&context, &mut document);
    let may_have_flaws = context.has_quotes || !dialect.is_ebnf() || dialect.sign == "=";
    Reading {
        document,
        flaws: context.flaws.get(),
        loose_ends: verdict.loose_ends,
        is_plausible: verdict.has_faulty_pattern
            || (verdict.is_plausible && (context.flaws.get() == 0 || may_have_flaws)),
        remedies: context.remedies.take(),
    }
}

/// What to say if another notation would do as well, and where the difference shows.
fn close_call(
    subject: Subject<'_>,
    document: &Document<'_>,
    is_tied_with_abnf: bool,
) -> Option<(Guess, Span)> {
    let (dialect, outline) = (document.dialect, subject.outline);
    if dialect.is_bare() {
        let is_mixed =
            !outline.quotes.is_empty() && !outline.has_angled_names && !dialect.is_listed();
        return Some((Guess::BnfNotEbnf, document.definitions.first().filter(|_| is_mixed)?.name));
    }
    let mut literals = document
        .exprs()
        .filter(|expr| expr.as_literal().is_some_and(|it| it.text.contains(char::is_alphabetic)));
    let is_doubtful = is_tied_with_abnf && dialect.is_ebnf() && dialect.sign == "=";
    Some((Guess::EbnfNotAbnf, literals.next().filter(|_| is_doubtful)?.span))
}
