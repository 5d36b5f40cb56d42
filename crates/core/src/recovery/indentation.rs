//! What indentation says about nesting.
//!
//! Lines with one indentation, and no shallower line between them, should be nested equally deeply.
//! One that is indented further should be nested more deeply. A line that is not is a *stray*. A missing closer makes strays from where it belongs.

use rustc_hash::FxHashMap;

use super::reader::Reader;
use super::window::Window;
use crate::engine::StackSet;
use crate::lexer::Token;

const TAB: usize = 8;
/// A longer indentation counts as none.
const WIDEST: usize = 256;

#[derive(Clone, Copy)]
struct Line {
    /// The index and the offset of its first token.
    token: usize,
    start: u32,
    indent: usize,
    /// How much deeper than the lines around it such a line is, as one with `else` may be.
    inset: u64,
    /// The first of the lines that it is aligned with, or else the line that it stands under.
    anchor: Option<usize>,
}

#[derive(Default)]
pub(super) struct Indentation {
    /// None, if the text is not indented as it nests.
    lines: Vec<Line>,
    /// Of the lines that have been read.
    depths: Vec<u64>,
}

/// Follows the lines through one way of reading the tokens.
pub(super) struct Follower<'i> {
    indentation: &'i Indentation,
    depths: Vec<u64>,
    /// Whether the last line has had only tokens that finish something, as `end)` has.
    is_closing: bool,
}

/// The blanks before `offset`, if there is nothing else on its line.
pub(super) fn indent_before(text: &str, offset: usize) -> Option<&str> {
    let blanks =
        text[..offset].bytes().rev().take(WIDEST).take_while(|it| b" \t".contains(it)).count();
    let before: &str = &text[..offset - blanks];
    (before.is_empty() || before.ends_with(['\n', '\r'])).then(|| &text[offset - blanks..offset])
}

impl Indentation {
    /// Of the tokens in view from `first` on.
    pub fn new(window: &Window<'_>, reader: &mut Reader<'_>, first: usize) -> Self {
        let mut lines: Vec<Line> = Vec::new();
        let mut levels: Vec<usize> = Vec::new();
        for (token, &it) in window.tokens.iter().enumerate().skip(first) {
            let is_solid = window.text_of(it).starts_with(|c: char| !c.is_whitespace());
            let Some(blanks) =
                is_solid.then(|| indent_before(window.text, it.start as usize)).flatten()
            else {
                continue;
            };
            let indent = blanks
                .bytes()
                .fold(0, |at, it| if it == b' ' { at + 1 } else { at + TAB - at % TAB });
            while levels.pop_if(|level| lines[*level].indent > indent).is_some() {}
            let anchor: Option<usize> = levels.last().copied();
            levels.extend(anchor.is_none_or(|it| lines[it].indent < indent).then_some(lines.len()));
            lines.push(Line { token, start: it.start, indent, inset: 0, anchor });
        }
        let mut indentation = Self { lines, depths: Vec::new() };
        let mut follower = indentation.follow_from(first);
        for index in first..window.next() {
            follower.pass(
                reader,
                window.tokens[index],
                [window.configs[index], window.configs[index + 1]],
            );
        }
        indentation.depths = follower.depths;
        indentation.learn_insets(window);
        if indentation.is_trusted() { indentation } else { Self::default() }
    }

    /// A line is rightly deeper than those it is aligned with if a later one of them is not. Then so
    /// is every line that starts with the same keyword.
    fn learn_insets(&mut self, window: &Window<'_>) {
        let word = |line: &Line| window.text_of(window.tokens[line.token]);
        let mut insets: FxHashMap<&str, u64> = FxHashMap::default();
        // By anchor, whether the next line that is aligned with it is as deep as it is.
        let mut returns: Vec<bool> = vec![false; self.depths.len()];
        for (line, &depth) in self.lines.iter().zip(&self.depths).rev() {
            let Some(anchor) = self.aligned(line) else { continue };
            if depth == self.depths[anchor] {
                returns[anchor] = true;
                insets.insert(word(line), 0);
            } else if returns[anchor] && depth > self.depths[anchor] {
                insets.entry(word(line)).or_insert(depth - self.depths[anchor]);
            }
        }
        self.lines.iter_mut().for_each(|it| it.inset = insets.get(word(it)).copied().unwrap_or(0));
    }

    /// The anchor of `line`, if it has the same indentation.
    fn aligned(&self, line: &Line) -> Option<usize> {
        line.anchor.filter(|&it| self.lines[it].indent == line.indent)
    }

    /// Whether a deeper line is mostly indented more than the one before it.
    fn is_trusted(&self) -> bool {
        let deeper = (1..self.depths.len()).filter(|&it| self.depths[it] > self.depths[it - 1]);
        let indented =
            deeper.clone().filter(|&it| self.lines[it].indent > self.lines[it - 1].indent);
        3 * indented.count() >= deeper.count()
    }

    /// The first tokens of the lines that have been read and are nested too deeply, where that
    /// begins. The latest comes first.
    pub fn suspects(&self) -> Vec<usize> {
        // By anchor, the depth of the last line that was aligned with it.
        let mut lasts: Vec<u64> = self.depths.clone();
        let mut suspects: Vec<usize> = Vec::new();
        for (index, (line, &depth)) in self.lines.iter().zip(&self.depths).enumerate() {
            if let Some(anchor) = self.aligned(line) {
                let depth: u64 = depth.saturating_sub(line.inset);
                let last: u64 = lasts[anchor];
                // A line with others under it may be an `else`, which no closer belongs before.
                if self.lines.get(index + 1).is_none_or(|next| next.indent <= line.indent) {
                    lasts[anchor] = depth;
                }
                suspects
                    .extend((depth > self.depths[anchor] && depth != last).then_some(line.token));
            }
        }
        suspects.reverse();
        suspects
    }

    /// Starts before the token with this index.
    pub fn follow_from(&self, token: usize) -> Follower<'_> {
        let before: usize =
            self.lines.partition_point(|line| line.token < token).min(self.depths.len());
        Follower { indentation: self, depths: self.depths[..before].to_vec(), is_closing: false }
    }
}

impl Follower<'_> {
    /// Takes in a token, with the configuration sets before and after it.
    pub fn pass(&mut self, reader: &mut Reader<'_>, token: Token, [before, after]: [StackSet; 2]) {
        let lines: &[Line] = &self.indentation.lines;
        while token.start < token.end
            && lines.get(self.depths.len()).is_some_and(|it| it.start <= token.start)
        {
            self.depths.push(reader.depth(before));
            self.is_closing = true;
        }
        if let Some(last) = self.depths.len().checked_sub(1).filter(|_| self.is_closing) {
            let depth: u64 = reader.depth(after);
            // A token that is made up may as well stand on a line of its own.
            let is_own = token.start < token.end
                || lines[last].anchor.is_some_and(|it| self.depths[it] == depth);
            self.is_closing = is_own && depth <= self.depths[last];
            if self.is_closing {
                self.depths[last] = depth;
            }
        }
    }

    /// The offsets of the strays so far.
    pub fn strays(&self) -> Vec<u32> {
        let lines: &[Line] = &self.indentation.lines;
        let is_stray = |&(line, &depth): &(&Line, &u64)| {
            line.anchor.is_some_and(|anchor| match lines[anchor].indent == line.indent {
                true => depth != self.depths[anchor] + line.inset,
                false => depth <= self.depths[anchor],
            })
        };
        lines.iter().zip(&self.depths).filter(is_stray).map(|(line, _)| line.start).collect()
    }
}
