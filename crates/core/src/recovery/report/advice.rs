//! Says what a repair did, and where.

use super::fix::stand_in;
use super::{LONGEST_QUOTE, Reporter};
use crate::cfg::TerminalId;
use crate::grammar::quote;
use crate::lexer::{QUOTES, Token};
use crate::recovery::repair::{Cause, Change, Delimiter, Repair};
use crate::recovery::words;
use crate::{Diagnostic, Span};

/// The help names no more terminals than this.
const LONGEST_REPAIR: usize = 6;

/// What to do about a string that opens with `old`.
fn requoting(old: &str) -> &'static str {
    match old {
        "" => "put it in quotes",
        _ if old.is_ascii() => "use other quotes",
        _ => "use straight quotes, not curly ones",
    }
}

/// `text`, or its two ends.
fn abridged(text: &str) -> String {
    let head = text.char_indices().nth(LONGEST_QUOTE / 2);
    match head.zip(text.char_indices().nth_back(LONGEST_QUOTE / 2)) {
        Some(((head, _), (tail, _))) if head + 3 < tail => {
            format!("{}...{}", &text[..head], &text[tail..])
        }
        _ => text.to_owned(),
    }
}

impl Reporter<'_, '_, '_> {
    /// Adds a repair as help and as a fix, with labels where it lies elsewhere.
    pub(super) fn advise(&mut self, mut report: Diagnostic, repair: &Repair) -> Diagnostic {
        let changes: Vec<Change> = repair.changes(self.window);
        let Some(first) = changes.first() else { return report };
        let (span, opener) = (first.span(self.window), self.opener(first));
        let is_elsewhere = first.old.start != self.error && !first.old.contains(&self.error);
        let mut help: String = match &repair.cause {
            Cause::Spelling(word) if self.window.text[span.range()].eq_ignore_ascii_case(word) => {
                format!("letter case matters; did you mean {}?", quote(word))
            }
            Cause::Spelling(word) => format!("did you mean {}?", quote(word)),
            _ => (self.quoting(&changes)).unwrap_or_else(|| {
                changes.iter().map(|it| self.step(it)).collect::<Vec<String>>().join(", then ")
            }),
        };
        let fix = self.fix(repair, opener);
        let typed: &str = &self.window.text[span.range()];
        if let (&[kind], Some(fix), 1) = (&first.new[..], &fix, changes.len())
            && self.name(kind).trim_matches(['<', '>']) == typed
        {
            help = format!(
                "{typed} is the name of a kind of token; write one, such as {}",
                fix.replacement.trim()
            );
        }
        let is_apart = !self.on_line(span.start).is_empty();
        if let Some(opener) = opener {
            let name: String = self.quoted(opener);
            report = report.also(opener.span(), format!("this {name} is never closed"));
            if fix.as_ref().is_some_and(|it| it.replacement.contains('\n')) && is_apart {
                let line: String = self.on_line(span.start);
                help = format!(
                    "insert {} after{}",
                    self.names(&first.new),
                    line.trim_start_matches(" on")
                );
            }
        }
        let are_apart = |later: &&Change| !self.on_line(later.span(self.window).start).is_empty();
        let shown = (is_elsewhere || is_apart).then_some(first).into_iter();
        for change in shown.chain(changes[1..].iter().filter(are_apart)) {
            report = report.also(
                change.span(self.window),
                match (change.old.is_empty(), change.new.is_empty()) {
                    (true, _) => format!("{} may belong here", self.names(&change.new)),
                    (_, true) => "this may not belong here".to_owned(),
                    _ => format!("this may be {}", self.names(&change.new)),
                },
            );
        }
        report.with_help(help).with_fix(fix)
    }

    /// In character mode, the help for a repair that puts quotes around some text.
    fn quoting(&self, changes: &[Change]) -> Option<String> {
        let ([one, other], cfg) = (changes, &self.plan.cfg) else { return None };
        let mark: String =
            words::text_of(cfg, *one.new.first()?).filter(|_| one.new == other.new)?;
        let (first, last) = (one.span(self.window), other.span(self.window));
        let inner: String = abridged(&self.window.text[first.end..last.start]);
        let remedy: &str = requoting(&self.window.text[first.range()]);
        mark.starts_with(QUOTES).then(|| format!("{remedy}: {mark}{inner}{mark}"))
    }

    fn step(&self, change: &Change) -> String {
        let (span, new) = (change.span(self.window), self.names(&change.new));
        let line: String = self.on_line(span.start);
        let old: String = match self.window.tokens[change.old.clone()] {
            [only] => self.quoted(only),
            [first, ..] => self.quoted(Token { end: span.end as u32, ..first }),
            [] if change.old.start == self.error && line.is_empty() => {
                return format!("insert {new}");
            }
            [] => {
                return format!("insert {new} {}{line}", self.place(span.start, change.old.start));
            }
        };
        // Its twin at the error would be taken for it.
        let found = self.window.tokens.get(self.error).filter(|_| change.old.end <= self.error);
        let old: String = match found.is_some_and(|&it| self.quoted(it) == old) && line.is_empty() {
            true => format!("the earlier {old}"),
            false => old,
        };
        if change.new.is_empty() {
            format!("delete {old}{line}")
        } else {
            format!("replace {old} with {new}{line}")
        }
    }

    /// Such as `after 'b'`, for the offset before the token at `index`.
    fn place(&self, offset: usize, index: usize) -> String {
        match index.checked_sub(1).map(|it| self.window.tokens[it]) {
            Some(last) if self.plan.cfg.terminals.has_tokens() && self.is_telling(last) => {
                format!("after {}", self.quoted(last))
            }
            Some(_) => format!("after {}", self.last_word(offset)),
            None => "at the start".to_owned(),
        }
    }

    /// A line has many a `)`, and a long string is known by its end.
    fn is_telling(&self, token: Token) -> bool {
        let text: &str = self.window.text_of(token);
        text.len() <= LONGEST_QUOTE && !matches!(text, ")" | "]" | "}")
    }

    /// The end of the text before `offset`.
    fn last_word(&self, offset: usize) -> String {
        let before: &str = self.window.text[..offset].trim_end();
        let word = before
            .char_indices()
            .rev()
            .take(12)
            .enumerate()
            .take_while(|(count, (_, c))| *count == 0 || !c.is_whitespace());
        let (before, word) = before.split_at(word.last().map_or(0, |(_, (at, _))| at));
        let is_cut: bool = before.ends_with(|c: char| !c.is_whitespace());
        quote(&format!("{}{word}", if is_cut { "..." } else { "" }))
    }

    fn names(&self, terminals: &[TerminalId]) -> String {
        let cfg = &self.plan.cfg;
        if !cfg.terminals.has_tokens() && terminals.len() <= 4 * LONGEST_REPAIR {
            let classes =
                terminals.iter().map(|&it| cfg.terminals.chars_in(&cfg.terminals.set([it])));
            let text: String = quote(&String::from_iter(classes.filter_map(|it| stand_in(&it))));
            let is_exact: bool = terminals.iter().all(|&it| words::text_of(cfg, it).is_some());
            return if is_exact { text } else { format!("something like {text}") };
        }
        let name = |&it: &TerminalId| super::expected::list(&[self.name(it)]);
        let mut names: Vec<String> = terminals.iter().take(LONGEST_REPAIR).map(name).collect();
        names.extend(
            (terminals.len() > LONGEST_REPAIR)
                .then(|| format!("and {} more", terminals.len() - LONGEST_REPAIR)),
        );
        names.join(" ")
    }

    pub(super) fn delimiter(&self, mut report: Diagnostic, delimiter: &Delimiter) -> Diagnostic {
        let Delimiter { present, mark, fix, is_comment } = delimiter;
        let (what, at) = (if *is_comment { "comment" } else { "string" }, fix.span.start);
        let (line, text): (String, &str) = (self.on_line(at), self.window.text);
        let (help, remark, place): (String, String, Option<String>) = if fix.span.start
            < fix.span.end
        {
            (
                format!("{}: {}", requoting(&text[present.range()]), abridged(&fix.replacement)),
                "this string has the wrong quotes".to_owned(),
                None,
            )
        } else if at < present.start {
            (
                format!("open the string{line}: {mark}{}", abridged(&text[at..present.end])),
                "this may end a string".to_owned(),
                Some(format!("{mark} may belong here")),
            )
        } else {
            let help = match is_comment {
                true => format!("close the comment with {mark} after {}{line}", self.last_word(at)),
                false => {
                    format!("close the string{line}: {}{mark}", abridged(&text[present.start..at]))
                }
            };
            (help, format!("this {what} is never closed"), Some(format!("{mark} may belong here")))
        };
        if report.span().start != present.start {
            report = report.also(*present, remark);
        }
        // Within another label it would be drawn at the end of that.
        let place = place.filter(|_| !(report.span().start + 1..report.span().end).contains(&at));
        report =
            place.into_iter().fold(report, |report, remark| report.also(Span::new(at, at), remark));
        report.with_help(help).with_fix(Some(fix.clone()))
    }
}
