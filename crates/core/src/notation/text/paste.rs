//! Text as people paste it. What is not grammar is overwritten with spaces, so every offset
//! stays what it is in the original.

use std::borrow::Cow;
use std::ops::Range;

use super::head::Head;
use super::{after_blanks, lines};

const LANGUAGES: [&str; 10] =
    ["bnf", "ebnf", "abnf", "w3c", "grammar", "tailfold", "antlr", "g4", "yacc", "bison"];

/// A grammar's text with line feeds for line ends, and without its wrappings.
pub struct Pasted<'a> {
    pub text: Cow<'a, str>,
    /// Whether anything was blanked out.
    pub is_wrapped: bool,
    /// The footer and header of each page.
    pub page_breaks: Vec<Range<usize>>,
    /// The lines of a Markdown file that are outside the blocks that hold the grammar.
    pub markdown: Vec<Range<usize>>,
}

impl<'a> Pasted<'a> {
    pub fn new(original: &'a str) -> Self {
        let text: Cow<'a, str> = match original.contains('\r') {
            true => Cow::Owned(original.replace("\r\n", " \n").replace('\r', "\n")),
            false => Cow::Borrowed(original),
        };
        let mut pasted: Self =
            Self { text, is_wrapped: false, page_breaks: Vec::new(), markdown: Vec::new() };
        if pasted.text.contains("```") || pasted.text.contains("~~~") {
            pasted.remove_markdown();
        }
        if pasted.text.contains("[Page") || pasted.text.contains('\u{C}') {
            pasted.remove_page_breaks();
        }
        pasted
    }

    fn erase(&mut self, range: Range<usize>) {
        self.is_wrapped = true;
        self.text.to_mut().replace_range(range.clone(), &" ".repeat(range.len()));
    }

    /// The blank lines around a break go too, so that a rule runs on across it.
    fn remove_page_breaks(&mut self) {
        let mut gaps: Vec<Range<usize>> = Vec::new();
        let mut last_end: usize = 0;
        let mut furniture: Option<Range<usize>> = None;
        for (start, line) in lines(&self.text) {
            let end: usize = start + line.len();
            if is_page_furniture(line) {
                furniture = Some(furniture.map_or(start, |first| first.start)..end);
            } else if !after_blanks(line).is_empty() {
                gaps.extend(furniture.is_some().then(|| last_end..start - 1));
                self.page_breaks.extend(furniture.take());
                last_end = end;
            }
        }
        gaps.extend(furniture.is_some().then(|| last_end..self.text.len()));
        self.page_breaks.extend(furniture);
        gaps.into_iter().for_each(|gap| self.erase(gap));
    }

    fn remove_markdown(&mut self) {
        let blocks: Vec<Block> = fenced_blocks(&self.text);
        let Some(best) = blocks.iter().filter_map(|block| block.likeness).max() else { return };
        let mut kept = blocks.iter().filter(|block| block.likeness == Some(best)).peekable();
        let mut erased: Vec<Range<usize>> = Vec::new();
        for (start, line) in lines(&self.text) {
            while kept.next_if(|block| block.lines.end <= start).is_some() {}
            if kept.peek().is_none_or(|block| start < block.lines.start) {
                erased.push(start..start + line.len());
                if !after_blanks(line).is_empty() && fence(line).is_none() {
                    self.markdown.push(start..start + line.len());
                }
            }
        }
        erased.into_iter().for_each(|line| self.erase(line));
    }
}

/// An RFC's footer, `Author   Standards Track   [Page 7]`, or its header.
fn is_page_furniture(line: &str) -> bool {
    let line: &str = line.trim();
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit());
    let page: Option<&str> =
        line.strip_suffix(']').and_then(|line| Some(line.rsplit_once("[Page")?.1));
    let is_header: bool = (line.starts_with("RFC") || line.starts_with("Internet-Draft"))
        && line
            .split_whitespace()
            .next_back()
            .is_some_and(|year| year.len() == 4 && is_number(year))
        && Head::at(line).is_none();
    is_header || page.is_some_and(|page| is_number(page.trim()))
}

struct Block {
    lines: Range<usize>,
    /// `None` if it holds no rule.
    likeness: Option<Likeness>,
}

/// How surely a fenced block holds grammar. Only the surest blocks of a file are read.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    OtherLanguage,
    CommonSign,
    UnmistakableSign,
    Tagged,
}

/// The run of marks that a fence line starts with, and the language after it.
fn fence(line: &str) -> Option<(&str, &str)> {
    let line: &str = after_blanks(line);
    let mark: char = line.chars().next().filter(|&c| c == '`' || c == '~')?;
    let info: &str = line.trim_start_matches(mark);
    let is_fence: bool = line.len() - info.len() >= 3 && !info.contains(mark);
    is_fence.then(|| (super::before(line, info), info.split_whitespace().next().unwrap_or("")))
}

fn fenced_blocks(text: &str) -> Vec<Block> {
    let mut blocks: Vec<Block> = Vec::new();
    let mut open: Option<(&str, &str, usize)> = None;
    let block = |language: &str, lines: Range<usize>| Block {
        likeness: likeness(&language.to_lowercase(), &text[lines.clone()]),
        lines,
    };
    for (start, line) in lines(text) {
        match (open, fence(line)) {
            (None, Some((marks, language))) => {
                open = Some((marks, language, text.len().min(start + line.len() + 1)));
            }
            (Some((opening, language, first)), Some((marks, ""))) if marks.starts_with(opening) => {
                blocks.push(block(language, first..start));
                open = None;
            }
            _ => {}
        }
    }
    // A lone row of tildes is more likely to underline a title.
    let unclosed = open.filter(|(marks, ..)| marks.starts_with('`'));
    blocks.extend(unclosed.map(|(_, language, first)| block(language, first..text.len())));
    blocks
}

fn likeness(language: &str, content: &str) -> Option<Likeness> {
    if LANGUAGES.iter().any(|known| language.starts_with(known)) {
        return Some(Likeness::Tagged);
    }
    let is_plain: bool = matches!(language, "" | "text" | "txt" | "plain" | "plaintext" | "none");
    let heads = lines(content).filter_map(|(start, _)| Head::at(after_blanks(&content[start..])));
    let likeness = |head: Head<'_>| match (is_plain, head.is_unmistakable()) {
        (false, _) => Likeness::OtherLanguage,
        (true, false) => Likeness::CommonSign,
        (true, true) => Likeness::UnmistakableSign,
    };
    heads.map(likeness).max()
}
