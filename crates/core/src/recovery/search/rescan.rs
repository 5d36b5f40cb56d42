//! Repairs that cut the text into other tokens: a string or comment gets the mark that it lacks, or
//! a token that lost to another is taken after all.

use super::{LONGEST_WORDS, Search};
use crate::cfg::TerminalId;
use crate::engine::StackSet;
use crate::lexer::{Outcome, Place, QUOTES, Token, TokenEffect};
use crate::limits::Exceeded;
use crate::recovery::repair::{Cause, Collision, Delimiter, Repair, Winner};
use crate::recovery::style::Bits;
use crate::{Fix, Span};

/// How many tokens before an error a string may start, and how many of its bytes are looked at.
const LOOK_BACK: usize = 40;
const LONGEST_STRING: usize = 400;
/// At the ends of how many lines a comment may be closed.
const LONGEST_COMMENT: usize = 40;
/// How many tokens are scanned anew in search of a place where the old ones hold again.
const MOST_RESCANNED: usize = 200;

const UNCLOSED: Bits = 0.0;
const UNOPENED: Bits = 12.0;
/// For a string whose brackets do not pair off.
const LOPSIDED: Bits = 8.0;
/// For each byte of tokens that becomes a comment. That is a little more than one in a string costs.
const SWALLOWED: Bits = 3.5;
/// For each of two quotes that are put around some words.
const QUOTING: Bits = 3.0;
const LINE_OF_COMMENT: Bits = 8.0;
const CURLY: Bits = -20.0;
const LOST_TO_SKIP: Bits = -2.0;
const LOST_TO_TOKEN: Bits = 1.0;
const KEYWORD_AS_NAME: Bits = 6.0;
const WORDS_RUN_TOGETHER: Bits = 10.0;

/// The straight quote that a word processor has made `c` of.
fn straightened(c: char) -> Option<char> {
    match c {
        '“' | '”' | '„' => Some('"'),
        '‘' | '’' | '‚' => Some('\''),
        _ => None,
    }
}

/// The start of `text`, up to a line end.
fn line(text: &str) -> &str {
    let mut chars = text.char_indices();
    &text[..chars
        .find(|&(at, c)| at > LONGEST_STRING || matches!(c, '\n' | '\r'))
        .map_or(text.len(), |(at, _)| at)]
}

/// What may close a comment that begins as `text` does: the mirror image of its mark, or of a part.
fn comment_closers(text: &str) -> Vec<String> {
    let mirrored = |c: char| "([{<".find(c).map_or(c, |at| char::from(b")]}>"[at]));
    let mark: Vec<char> =
        text.chars().take(6).take_while(char::is_ascii_punctuation).map(mirrored).collect();
    let parts =
        (0..mark.len()).flat_map(|start| (start + 2..=mark.len()).map(move |end| start..end));
    parts.map(|part| mark[part].iter().rev().collect()).chain(["-->".to_owned()]).collect()
}

impl Search<'_, '_, '_> {
    pub(super) fn rescans(&mut self) -> Result<(), Exceeded> {
        let (text, found) = (self.window.text, self.window.tokens[self.error]);
        for index in (self.first.max(self.error.saturating_sub(LOOK_BACK))..=self.error).rev() {
            let token: Token = self.window.tokens[index];
            if token.start < self.window.floor {
                break;
            }
            let is_on_line =
                !text[token.end.min(found.start) as usize..found.start as usize].contains('\n');
            if !self.cfg.terminals.has_tokens() {
                if is_on_line {
                    self.quotings(index)?;
                }
                continue;
            }
            if is_on_line || index + 1 == self.error {
                self.strings(index)?;
            }
            if index + 3 > self.error {
                self.comments(index)?;
                self.collisions(index)?;
            }
        }
        Ok(())
    }

    /// Tries each place on its line as the end of a string that starts at a token. If that is
    /// the last quote there, it may also be the end of a string that lacks its start.
    fn strings(&mut self, index: usize) -> Result<(), Exceeded> {
        let (text, token) = (self.window.text, self.window.tokens[index]);
        let Some(opener) = self.window.text_of(token).chars().next() else { return Ok(()) };
        let Some(quote) = straightened(opener).or(QUOTES.contains(&opener).then_some(opener))
        else {
            return Ok(());
        };
        // A language that has no strings in these quotes may have them in the others.
        let is_foreign = self
            .window
            .scanner()
            .is_some_and(|it| it.attempt(token.start as usize, 0).reach == token.start as usize);
        let other: char = if quote == '"' { '\'' } else { '"' };
        let quote: char = if is_foreign && opener == quote { other } else { quote };
        let present = Span::new(token.start as usize, token.start as usize + opener.len_utf8());
        let rest: &str = line(&text[present.end..]);
        let mut last: char = opener;
        for (at, next) in rest.char_indices().chain([(rest.len(), '\n')]) {
            let is_within_word =
                std::mem::replace(&mut last, next).is_alphanumeric() && next.is_alphanumeric();
            let is_curly = straightened(next) == Some(quote)
                || ([quote, opener].contains(&next) && opener != quote);
            if is_within_word || (opener != quote && !is_curly) {
                continue;
            }
            let (whole, end) = (format!("{quote}{}{quote}", &rest[..at]), present.end + at);
            let (fix, cost) = match is_curly {
                true => (
                    Fix {
                        span: Span::new(present.start, end + next.len_utf8()),
                        replacement: whole.clone(),
                    },
                    CURLY,
                ),
                false => (Fix { span: Span::new(end, end), replacement: quote.into() }, UNCLOSED),
            };
            let span = Span::new(present.start, fix.span.end);
            self.delimit(
                index,
                (span, &whole),
                cost,
                Delimiter { present, mark: quote.into(), fix, is_comment: false },
            )?;
        }
        for earlier in (self.first.max(index.saturating_sub(LOOK_BACK))..index)
            .rev()
            .take_while(|_| opener == quote)
        {
            let start = self.window.tokens[earlier].start as usize;
            let inner: &str = &text[start..present.start];
            if !self.is_free(earlier)
                || inner.len() > LONGEST_STRING
                || inner.contains(['\n', quote])
            {
                break;
            }
            let fix = Fix { span: Span::new(start, start), replacement: quote.into() };
            let whole = (Span::new(start, present.end), &*format!("{quote}{inner}{quote}"));
            self.delimit(
                earlier,
                whole,
                UNOPENED,
                Delimiter { present, mark: quote.into(), fix, is_comment: false },
            )?;
        }
        Ok(())
    }

    /// A comment that is never closed scans as shorter tokens, such as `/` and `*`, or as none.
    fn comments(&mut self, index: usize) -> Result<(), Exceeded> {
        let (text, start) = (self.window.text, self.window.tokens[index].start as usize);
        let Some(scanner) = self.window.scanner().filter(|_| {
            text[start..].starts_with(|c: char| c.is_ascii_punctuation() && !QUOTES.contains(&c))
        }) else {
            return Ok(());
        };
        let attempt = scanner.attempt(start, 0);
        if attempt.reach < text.len() || attempt.best.is_some_and(|(_, end)| end == text.len()) {
            return Ok(());
        }
        let first: &str = line(&text[start..]);
        let closes = |mark: &String| {
            scanner.effect_of(&format!("{first} {mark}")) == Some(TokenEffect::Skip)
        };
        let Some(mark) = comment_closers(first).into_iter().find(closes) else { return Ok(()) };
        let present = Span::new(start, start + mark.len().min(first.len()));
        let mut end: usize = start;
        for (count, row) in text[start..].split_inclusive('\n').take(LONGEST_COMMENT).enumerate() {
            let at: usize = end + row.trim_end().len();
            end += row.len();
            let fix = Fix { span: Span::new(at, at), replacement: format!(" {mark}") };
            let whole = (Span::new(start, at), &*format!("{} {mark}", &text[start..at]));
            self.delimit(
                index,
                whole,
                LINE_OF_COMMENT * count as Bits
                    + SWALLOWED * (at - start).saturating_sub(first.len()) as Bits,
                Delimiter { present, mark: mark.clone(), fix, is_comment: true },
            )?;
        }
        Ok(())
    }

    /// Offers to read `span`, which starts at the token `index`, as if its text were `mended`.
    fn delimit(
        &mut self,
        index: usize,
        (span, mended): (Span, &str),
        cost: Bits,
        delimiter: Delimiter,
    ) -> Result<(), Exceeded> {
        self.reader.work.spend(mended.len())?;
        let tokens: Vec<Token> = match self.window.scanner().and_then(|it| it.effect_of(mended)) {
            Some(TokenEffect::Emit(terminal)) => vec![Token::new(terminal, span.start, span.end)],
            Some(TokenEffect::Skip) if delimiter.is_comment => Vec::new(),
            _ => return Ok(()),
        };
        let is_lopsided = |[opener, closer]: [char; 2]| {
            let step = |open: usize, c| {
                (open + usize::from(c == opener)).checked_sub((c == closer).into())
            };
            mended.chars().try_fold(0, step) != Some(0)
        };
        let is_lopsided = [['(', ')'], ['[', ']'], ['{', '}']].into_iter().any(is_lopsided);
        let cost: Bits = cost + if is_lopsided && !delimiter.is_comment { LOPSIDED } else { 0.0 };
        let cause = Cause::Delimiter(delimiter);
        self.scan_on(Repair {
            range: index..index,
            tokens,
            resume: None,
            until: span.end as u32,
            cost,
            cause,
        })
    }

    /// Tries each token that matches where the token at `index` did, or a skip before it.
    fn collisions(&mut self, index: usize) -> Result<(), Exceeded> {
        let (token, configs) = (self.window.tokens[index], self.window.configs[index]);
        let mut at = self.window.end_before(index).max(self.window.floor) as usize;
        while at <= token.start as usize && at < self.window.text.len() {
            let matches = self.window.scanner().map(|it| it.matches(at, 0)).unwrap_or_default();
            let Some(&(outcome, won)) = matches.first().filter(|(_, end)| *end > at) else { break };
            let winner = match *outcome {
                Outcome { effect: TokenEffect::Skip, rule: Some(rule), .. } => Winner::Skip(rule),
                Outcome { effect: TokenEffect::Emit(it), .. }
                    if (at, won) == (token.start as usize, token.end as usize) =>
                {
                    Winner::Token(it)
                }
                _ => break,
            };
            for &(other, end) in
                matches[1..].iter().filter(|(it, end)| *end > at && it.effect != outcome.effect)
            {
                let TokenEffect::Emit(wanted) = other.effect else { continue };
                let is_word =
                    self.window.text[at..won].chars().all(|c| c.is_alphanumeric() || c == '_');
                let cost: Bits = match winner {
                    Winner::Skip(_) => LOST_TO_SKIP,
                    Winner::Token(_) if is_word && end < won => WORDS_RUN_TOGETHER,
                    Winner::Token(it)
                        if self.cfg.terminals.keyword(&self.cfg.model, it).is_some()
                            && end == won =>
                    {
                        KEYWORD_AS_NAME
                    }
                    Winner::Token(_) => LOST_TO_TOKEN,
                };
                if self.reader.advance(configs, wanted)?.is_some() {
                    let was_possible: bool = index < self.error;
                    let cause = Cause::Collision(Collision {
                        winner,
                        won: Span::new(at, won),
                        wanted,
                        end,
                        was_possible,
                    });
                    let tokens = vec![Token::new(wanted, at, end)];
                    self.scan_on(Repair {
                        range: index..index,
                        tokens,
                        resume: None,
                        until: end as u32,
                        cost,
                        cause,
                    })?;
                }
            }
            at = won;
        }
        Ok(())
    }

    /// Adds the tokens after `repair`, up to where the old ones hold again, and offers it.
    fn scan_on(&mut self, mut repair: Repair) -> Result<(), Exceeded> {
        let mut configs: Option<StackSet> = Some(self.window.configs[repair.range.start]);
        let mut at = repair.until as usize;
        let mut token: Option<Token> = repair.tokens.pop();
        for _ in 0..MOST_RESCANNED {
            if let Some((token, before)) = token.zip(configs) {
                repair.tokens.push(token);
                (configs, at) = (self.reader.advance(before, token.terminal)?, token.end as usize);
            }
            let Some(before) = configs else { break };
            let next: Token = self.scan(at, before, matches!(repair.cause, Cause::Collision(_)))?;
            let old: &[Token] = &self.window.tokens;
            let same: usize =
                old.partition_point(|it| it.end <= next.start && it.terminal != TerminalId::END);
            if old[..same].last().is_some_and(|it| it.end as usize > at) {
                let skipped: usize = self.window.text[at..next.start as usize].trim().len();
                repair.cost += SWALLOWED * skipped as Bits;
            }
            let base = |it: &Token| (self.cfg.terminals.variants.base(it.terminal), it.span());
            if same >= self.error && old.get(same).is_some_and(|it| base(it) == base(&next)) {
                // The tokens that a line end implies stay.
                repair.range.end = same
                    - old[repair.range.start..same]
                        .iter()
                        .rev()
                        .take_while(|it| it.start == it.end)
                        .count();
                return self.offer(repair).map(drop);
            }
            if next.terminal == TerminalId::END {
                break;
            }
            token = Some(next);
        }
        if self.window.can_resume(self.reader) {
            repair.range.end = self
                .window
                .tokens
                .partition_point(|it| (it.start as usize) < at)
                .max(repair.range.start);
            // The end is part of the trial. No token is read after it, so it is not doubled.
            let next: Token = self.scan(at, self.window.configs[0], false)?;
            repair.tokens.extend((next.terminal == TerminalId::END).then_some(next));
            self.offer(Repair { resume: Some(at), ..repair })?;
        }
        Ok(())
    }

    /// The token after `at`. If `is_guided`, the longest that can follow `configs`, as under `%contextual`.
    fn scan(&mut self, at: usize, configs: StackSet, is_guided: bool) -> Result<Token, Exceeded> {
        let end = Token::new(TerminalId::END, self.window.text.len(), self.window.text.len());
        let Some(scanner) = self.window.scanner() else { return Ok(end) };
        let plain: Token = scanner.next(&mut Place::at(at)).unwrap_or(end);
        self.reader.work.spend(1 + (plain.end as usize - at) / 4)?;
        if !is_guided || self.reader.advance(configs, plain.terminal)?.is_some() {
            return Ok(plain);
        }
        for start in [plain.start as usize, at].into_iter().filter(|&it| it < end.start as usize) {
            for (outcome, end) in scanner.matches(start, 0) {
                if let TokenEffect::Emit(terminal) = outcome.effect
                    && end > start
                    && self.reader.advance(configs, terminal)?.is_some()
                {
                    return Ok(Token::new(terminal, start, end));
                }
            }
        }
        Ok(plain)
    }

    /// In character mode: puts quotes around some words from `index` on, or in place of other quotes.
    fn quotings(&mut self, index: usize) -> Result<(), Exceeded> {
        let window = &*self.window;
        let char_at = |index: usize| {
            window.tokens.get(index).and_then(|&it| window.text_of(it).chars().next())
        };
        let is_word = |index: usize| char_at(index).is_some_and(char::is_alphanumeric);
        let is_quote = |index: usize| {
            char_at(index).is_some_and(|c| QUOTES.contains(&c) || straightened(c).is_some())
        };
        if !is_quote(index) && (!is_word(index) || is_word(index.wrapping_sub(1))) {
            return Ok(());
        }
        let ends = (index + 1..(index + LONGEST_WORDS).min(self.horizon + 1))
            .take_while(|&it| char_at(it - 1).is_some_and(|c| c != '\n'));
        let ends = ends.filter(|&it| {
            it >= self.error
                && if is_quote(index) { is_quote(it) } else { is_word(it - 1) && !is_word(it) }
        });
        let (ends, width): (Vec<usize>, usize) = (ends.collect(), usize::from(is_quote(index)));
        for quote in ['"', '\''].into_iter().filter_map(|it| self.cfg.terminals.of_char(it)) {
            for &end in &ends {
                let edit = |at: usize| Repair::edit(self.window, at..at + width, &[quote], QUOTING);
                let repair: Repair = edit(index).then(self.window, edit(end));
                self.offer(repair)?;
            }
        }
        Ok(())
    }
}
