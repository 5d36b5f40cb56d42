//! Puts a fault into words.

use super::repair::{Edit, Repair};
use super::{Fault, expected};
use crate::cfg::TerminalId;
use crate::compile::Program;
use crate::diagnostic::near_miss;
use crate::grammar::{Fixity, quote};
use crate::lexer::Token;
use crate::lexer::{Attempt, QUOTES, Scanner, TokenEffect};
use crate::plan::Plan;
use crate::{Diagnostic, Span};

#[derive(Debug, thiserror::Error, miette::Diagnostic)]
enum Mistake {
    #[error("expected {expected}, found {found}")]
    #[diagnostic(code("unexpected-token"))]
    Token { expected: String, found: String },
    #[error("expected {expected}, found {found}")]
    #[diagnostic(code("unexpected-character"))]
    Character { expected: String, found: String },
    #[error("expected {0}, found end of input")]
    #[diagnostic(code("unexpected-end"))]
    End(String),
    #[error("the {0} that starts here is never closed")]
    #[diagnostic(code("unterminated-token"))]
    Unterminated(&'static str),
    #[error("the token that starts here cannot go on with {0}")]
    #[diagnostic(code("malformed-token"))]
    Malformed(String),
    #[error("this line is indented as no block around it is")]
    #[diagnostic(
        code("bad-indentation"),
        help("line it up with the block that it belongs to; a tab reaches the next eighth column")
    )]
    Indentation,
}

/// A message shows no more characters of a token, and no more tokens of a repair, than this.
const LONGEST_QUOTE: usize = 32;
const LONGEST_REPAIR: usize = 6;

pub(crate) struct Reporter<'a> {
    pub plan: &'a std::sync::Arc<Plan>,
    pub program: &'a Program,
    pub text: &'a str,
}

impl Reporter<'_> {
    /// In character mode.
    pub fn character_fault(&self, fault: &Fault) -> Diagnostic {
        let diagnostic: Diagnostic = self.unexpected(fault, None);
        let expects = |c: char| {
            self.plan
                .cfg
                .terminals
                .of_char(c)
                .is_some_and(|it| fault.expectation.terminals.contains(it))
        };
        let help: &str = match self.text[fault.found.span().range()].chars().next() {
            Some('\n') if expects('\r') => "this line ends in LF alone, and the grammar wants CRLF",
            Some('\r') if expects('\n') => "this line ends in CRLF, and the grammar wants LF alone",
            Some(' ' | '\t' | '\n' | '\r') => {
                "this grammar runs in character mode, so nothing is skipped; to skip white space,\n\
                 pass --scan tokens, or add `%skip /\\s+/` and `%token` lines in a companion file"
            }
            _ => return diagnostic,
        };
        diagnostic.with_help(help)
    }

    /// In token mode.
    pub fn token_fault(
        &self,
        fault: &Fault,
        tokens: &[Token],
        scanner: &mut Scanner<'_>,
    ) -> Diagnostic {
        let repair: Option<&Repair> = fault.repair.as_ref().filter(|repair| repair.is_likely);
        let likeliest: Option<String> = match repair
            .map(|repair| (tokens.get(repair.at), &repair.edits[..]))
        {
            Some((at, [Edit::Insert(terminal), ..])) if at.is_none_or(|&at| at == fault.found) => {
                Some(self.name(*terminal))
            }
            _ => None,
        };
        let mut diagnostic: Diagnostic = self.unexpected(fault, likeliest.as_ref());
        if fault.found.terminal == self.plan.cfg.terminals.invalid() {
            return self.invalid(diagnostic, fault.found, scanner);
        }
        if self.chains(fault) {
            let operator: String = self.quoted(fault.found);
            return diagnostic.with_help(format!(
                "{operator} is non-associative, so it does not chain; group one side"
            ));
        }
        if let Some(repair) = repair {
            diagnostic = self.advise(diagnostic, repair, tokens, fault.found);
        }
        // A comment that is never closed scans as shorter tokens, such as `/` and `*`.
        let is_cut_off = |token: &Token| {
            token.end as usize + 1 < self.text.len()
                && scanner.attempt(token.start as usize, 0).reach == self.text.len()
        };
        match fault.before.into_iter().chain([fault.found]).find(is_cut_off) {
            Some(token) if token == fault.found => {
                diagnostic.with_help("a comment or string may start here and never be closed")
            }
            Some(token) => diagnostic
                .also(token.span(), "a comment or string may start here and never be closed"),
            None => diagnostic,
        }
    }

    fn unexpected(&self, fault: &Fault, likeliest: Option<&String>) -> Diagnostic {
        let exact: Vec<String> = expected::exact(
            self.plan,
            self.program,
            &fault.expectation.sets,
            &fault.expectation.terminals,
        );
        let expected: String =
            expected::summary(self.plan, self.program, &fault.expectation, &exact, likeliest);
        let label: String = format!("expected {expected}");
        let terminals = &self.plan.cfg.terminals;
        let (span, found): (Span, String) = (fault.found.span(), self.quoted(fault.found));
        let diagnostic: Diagnostic = match fault.found.terminal {
            TerminalId::END => {
                let end: usize = fault.before.map_or(0, |token| token.end as usize);
                Diagnostic::new(Mistake::End(expected), Span::new(end, end))
            }
            terminal if terminals.has_tokens() && terminal != terminals.invalid() => {
                Diagnostic::new(Mistake::Token { expected, found }, span)
            }
            _ => Diagnostic::new(Mistake::Character { expected, found }, span),
        };
        diagnostic.label(label).with_expected(exact)
    }

    /// Whether the fault is a non-associative operator after a whole operand.
    fn chains(&self, fault: &Fault) -> bool {
        let (model, terminals) = (&*self.plan.draft.model, &self.plan.cfg.terminals);
        let levels = model.precedence.iter().filter(|level| level.fixity == Fixity::NonAssociative);
        let mut operators = levels
            .flat_map(|level| &level.operators)
            .filter_map(|operator| terminals.of(model, operator));
        let ends_operand = |token: Token| {
            terminals
                .literal(model, token.terminal)
                .is_none_or(|literal| literal.text.ends_with([')', ']', '}']))
        };
        operators.any(|set| set.contains(fault.found.terminal))
            && fault.before.is_some_and(ends_operand)
    }

    /// For text that is no token.
    fn invalid(&self, plain: Diagnostic, found: Token, scanner: &mut Scanner<'_>) -> Diagnostic {
        let span: Span = found.span();
        let Attempt { best, reach } = scanner.attempt(span.start, 0);
        if best.is_some_and(|(it, _)| it.effect == TokenEffect::Skip)
            && self.plan.lines.block.is_some()
        {
            return Diagnostic::new(Mistake::Indentation, span).label("this indentation");
        }
        let first: char = self.text[span.start..].chars().next().unwrap_or_default();
        let is_quote: bool = QUOTES.contains(&first);
        let opening: Span = Span::new(span.start, span.start + first.len_utf8());
        let diagnostic: Diagnostic = match self.text[reach..].chars().next() {
            _ if reach <= opening.end && !(is_quote && reach > span.start) => {
                return match first.is_whitespace() {
                    true => plain.with_help("the grammar neither skips this character nor has a token for it; see `%skip`"),
                    false => plain.with_help("no token of the grammar begins with this; delete it"),
                };
            }
            None | Some('\n' | '\r') if is_quote => {
                Diagnostic::new(Mistake::Unterminated("string"), span)
                    .label("this runs on without its closing quote")
                    .with_help(format!("close it with {first}"))
            }
            None if self.text[span.range()].contains(char::is_whitespace) => {
                Diagnostic::new(Mistake::Unterminated("comment or token"), opening)
                    .label("this runs on to the end of the input")
            }
            Some(c) if is_quote => {
                Diagnostic::new(Mistake::Malformed(quote(&c.to_string())), opening)
                    .label("the token starts here")
                    .also(Span::new(reach, reach + c.len_utf8()), "and goes wrong here")
            }
            _ => return plain.with_help("this is only the beginning of a token"),
        };
        diagnostic.with_expected(plain.expected().to_vec())
    }

    /// Adds the repair as help, with a label if it lies before the error.
    fn advise(
        &self,
        diagnostic: Diagnostic,
        repair: &Repair,
        tokens: &[Token],
        found: Token,
    ) -> Diagnostic {
        let (model, terminals) = (&*self.plan.draft.model, &self.plan.cfg.terminals);
        let mut index: usize = repair.at;
        let mut steps: Vec<String> = Vec::new();
        for run in
            repair.edits.chunk_by(|a, b| matches!((a, b), (Edit::Insert(_), Edit::Insert(_))))
        {
            let here: Option<Token> = tokens.get(index).copied();
            let old: String = here.map(|token| self.quoted(token)).unwrap_or_default();
            steps.extend(match run[0] {
                Edit::Insert(_) => {
                    let inserted = run.iter().filter_map(|edit| match edit {
                        Edit::Insert(terminal) => Some(self.name(*terminal)),
                        _ => None,
                    });
                    let mut words: Vec<String> = inserted.take(LONGEST_REPAIR).collect();
                    words.extend(
                        (run.len() > LONGEST_REPAIR)
                            .then(|| format!("and {} more", run.len() - LONGEST_REPAIR)),
                    );
                    words.extend(
                        here.filter(|&here| here != found).map(|_| format!("before {old}")),
                    );
                    Some(format!("insert {}", words.join(" ")))
                }
                Edit::Delete => Some(format!("delete {old}")),
                Edit::Replace(terminal) => {
                    let word: Option<&str> =
                        terminals.literal(model, terminal).map(|literal| literal.text.as_str());
                    Some(
                        match here.and_then(|here| near_miss(&self.text[here.span().range()], word))
                        {
                            Some(_) if repair.edits.len() == 1 => {
                                format!("did you mean {}?", self.name(terminal))
                            }
                            _ => format!("replace {old} with {}", self.name(terminal)),
                        },
                    )
                }
                Edit::Keep => None,
            });
            index += usize::from(!matches!(run[0], Edit::Insert(_)));
        }
        let diagnostic: Diagnostic = diagnostic.with_help(steps.join(", then "));
        match tokens.get(repair.at).filter(|&&token| token != found) {
            Some(token) => diagnostic.also(token.span(), "the mistake may be here"),
            None => diagnostic,
        }
    }

    fn name(&self, terminal: TerminalId) -> String {
        self.plan.cfg.terminals.name(&self.plan.draft.model, terminal)
    }

    fn quoted(&self, token: Token) -> String {
        let text: &str = &self.text[token.span().range()];
        if let Some(meaning) = self.plan.lines.meaning(token.terminal) {
            return meaning.to_owned();
        } else if text.is_empty() && token.terminal != self.plan.cfg.terminals.invalid() {
            return self.name(token.terminal);
        }
        match text.char_indices().nth(LONGEST_QUOTE) {
            Some((end, _)) => quote(&format!("{}...", &text[..end])),
            None => quote(text),
        }
    }
}
