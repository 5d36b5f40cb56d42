//! What can stand at a place in a text.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::tokens::{TokenClass, class_of};
use super::{Parser, made};
use crate::cfg::Terminal;
use crate::lexer::{QUOTES, Token};
use crate::plan::Plan;
use crate::recovery::{self, Reader, Window};
use crate::work::{Stop, Work};
use crate::{Diagnostic, Error, Span};

/// What [`Parser::completions`] has found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completions {
    /// The part of a word that stands before the place. A completion replaces it.
    pub span: Span,
    /// The keywords and punctuation that can stand where `span` starts, sorted. They need not begin
    /// with its text.
    pub literals: Vec<String>,
    /// The named tokens that can stand there, such as `id`, sorted.
    pub tokens: Vec<String>,
    /// The names in the text that can stand there, sorted.
    pub names: Vec<String>,
}

impl Parser {
    /// What can be written at `offset`, going by the text before it. Errors in that text are
    /// repaired first. Within a string or a comment there is nothing.
    ///
    /// ```
    /// use tailfold_core::{Grammar, TreeKind};
    ///
    /// let grammar = Grammar::new("s = { 'let' id '=' ( id | 'none' ) ';' } ;")?;
    /// let found = grammar.parser(TreeKind::None).completions("let a = b; let c = no", 21)?;
    /// assert_eq!((found.span.range(), found.literals), (19..21, vec!["none".to_owned()]));
    /// assert_eq!(found.names, ["a", "b", "c"]);
    /// # Ok::<(), tailfold_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// A limit is passed.
    pub fn completions(&mut self, input: &str, offset: usize) -> Result<Completions, Error> {
        let offset = (0..=offset.min(input.len())).rfind(|&it| input.is_char_boundary(it));
        Ok(self.complete(input, offset.unwrap_or(0)).map_err(|it| super::placed(it, input))?)
    }

    fn complete(&mut self, text: &str, offset: usize) -> Result<Completions, Diagnostic> {
        let has_tokens: bool = self.plan.cfg.terminals.has_tokens();
        let (all, skipped) = if has_tokens { self.pieces(text)? } else { Default::default() };
        let is_word = |c: char| c.is_alphabetic() || (has_tokens && (c.is_numeric() || c == '_'));
        let word: usize = text[..offset].trim_end_matches(is_word).len();
        let plan: Arc<Plan> = Arc::clone(&self.plan);
        let base = |it: &Token| plan.cfg.terminals.variants.base(it.terminal);
        let class = |it: &Token| class_of(&plan, base(it), &text[it.span().range()]);
        let typed = all.iter().find(|it| (it.start as usize) < offset && offset <= it.end as usize);
        let typed = typed.filter(|it| matches!(class(it), TokenClass::Name | TokenClass::Keyword));
        let start: usize = typed.map_or(word, |it| word.min(it.start as usize));
        // The beginning of an operator is no token yet, and is completed as a word is.
        let is_unfinished =
            |it: &&Token| it.end as usize == offset && it.terminal == plan.cfg.terminals.invalid();
        let marks =
            all.iter().find(is_unfinished).filter(|it| !text[it.span().range()].contains(QUOTES));
        let start: usize = marks.map_or(start, |it| it.start as usize);
        let mut found = Completions { span: Span::new(start, offset), ..Completions::default() };

        // With a word there, layout gives its tokens, and a string or comment shows that it is open.
        let mut before: Option<Vec<Token>> = None;
        if has_tokens {
            let probe: String = format!("{}x", &text[..start]);
            let (mut tokens, skips) = self.pieces(&probe)?;
            let spans = tokens.iter().map(|it| it.span()).chain(skips.iter().map(|it| it.1));
            let is_open = |it: &Span| it.start < start && start < it.end;
            let is_within = |it: &Token| is_open(&it.span()) && class(it) == TokenClass::String;
            if spans
                .filter(is_open)
                .any(|it| !matches!(text[it.start..start].trim(), "" | "$" | "@" | "?"))
                || all.iter().any(is_within)
                || skipped.iter().any(|(_, it)| is_open(it) && !text[it.range()].trim().is_empty())
            {
                return Ok(found);
            }
            tokens.truncate(tokens.iter().take_while(|it| it.end as usize <= start).count());
            before = Some(tokens);
        }
        let runner = made(&mut self.runner, &plan, self.kind)?;
        let mut work: Work = Work::new(&plan.draft.limits, text.len());
        let mut reader = Reader::new(&plan, &runner.program, &mut work).with(&mut self.memory);
        let window =
            Window::new(&text[..start], plan.feed(&mut self.lexer, &text[..start]), before, false);
        let next = recovery::next(&mut reader, window);
        self.memory = reader.into_memory(text.len());
        let (literals, terminals) =
            next.map_err(|it| Stop::Limit(it, start as u32).report(text))?;
        let (model, all_terminals) = (&plan.cfg.model, &plan.cfg.terminals);
        let is_named = |&it: &_| {
            all_terminals.keyword(model, it).is_none()
                && matches!(all_terminals[it], Terminal::Rule(_))
        };
        let named = terminals.iter().filter(is_named).map(|it| all_terminals.name(model, it));
        found.tokens = BTreeSet::from_iter(named).into_iter().collect();
        let fits = |it: &&Token| terminals.contains(base(it));
        let names = all.iter().filter(|&it| Some(it) != typed && class(it) == TokenClass::Name);
        let names = BTreeSet::from_iter(names.filter(fits).map(|it| &text[it.span().range()]));
        (found.literals, found.names) = (literals, names.into_iter().map(str::to_owned).collect());
        Ok(found)
    }
}
