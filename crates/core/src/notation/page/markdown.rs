//! Markdown. Its prose is kept as it was typed, since `*`, `_` and `[ ]` mean much in a grammar.

use std::ops::Range;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};

use super::block::{Block, Face};
use super::{html, latex};
use crate::notation::text::{after_blanks, lines};
use crate::sort::Sort;

pub fn blocks(text: &str) -> Vec<Block> {
    let text = &*with_flush_fences(text);
    let mut blocks: Vec<Block> = Vec::new();
    let mut reader = Reader { text, block: Block::default(), done: 0, depth: 0, is_code: false };
    let mut html: Option<Range<usize>> = None;
    let mut formula_end = 0;
    let options = Options::ENABLE_TABLES | Options::ENABLE_YAML_STYLE_METADATA_BLOCKS;
    for (event, range) in Parser::new_ext(text, options).into_offset_iter() {
        // An element may run over several of Markdown's blocks.
        if let Some(element) = html.take_if(|element| element.end <= range.start) {
            blocks.extend(html::blocks_within(text, element));
        }
        match event {
            _ if html.is_some() || range.start < formula_end => {}
            Event::Start(Tag::Paragraph)
                if reader.depth == 0 && text[range.start..].starts_with("$$") =>
            {
                formula_end = text[range.start + 2..]
                    .find("$$")
                    .map_or(text.len(), |at| range.start + at + 4);
                blocks.extend([
                    reader.finish(range.start),
                    latex::formula(text, range.start..formula_end),
                ]);
                reader.done = formula_end;
            }
            Event::Start(Tag::HtmlBlock) if html::starts_with_element(&text[range.clone()]) => {
                blocks.push(reader.finish(range.start));
                let end =
                    text[range.clone()].find("\n```").map_or(range.end, |at| range.start + at);
                blocks.extend(fenced(text, end..range.end));
                html = Some(range.start..end);
                reader.done = range.end;
            }
            event => blocks.extend(reader.follow(event, range)),
        }
    }
    blocks.push(reader.finish(text.len()));
    blocks.extend(html.into_iter().flat_map(|element| html::blocks_within(text, element)));
    blocks.sort_on(|block| block.span().start);
    blocks
}

/// People indent fences as they like. The indentation moves behind them, so offsets stay.
fn with_flush_fences(text: &str) -> String {
    let is_fence = |line: &str| line.starts_with("```") || line.starts_with("~~~");
    let lines: Vec<String> = lines(text)
        .map(|(_, line)| match after_blanks(line) {
            fence if is_fence(fence) => format!("{fence}{}", " ".repeat(line.len() - fence.len())),
            _ => line.to_owned(),
        })
        .collect();
    lines.join("\n")
}

/// A fence straight after a tag, which Markdown takes for more HTML.
fn fenced(text: &str, range: Range<usize>) -> Option<Block> {
    let (info, code) = text[range.clone()].strip_prefix("\n```")?.split_once('\n')?;
    let start = range.end - code.len();
    Some(Block::code(info.trim()).with(text, start..start + code.find("```").unwrap_or(code.len())))
}

struct Reader<'a> {
    text: &'a str,
    block: Block,
    /// How far the prose has been copied.
    done: usize,
    depth: usize,
    is_code: bool,
}

impl Reader<'_> {
    /// Returns a block that is complete.
    fn follow(&mut self, event: Event<'_>, range: Range<usize>) -> Option<Block> {
        let raw = &self.text[range.clone()];
        match event {
            Event::Start(Tag::CodeBlock(kind)) => {
                let before = self.finish(range.start);
                let language = match &kind {
                    CodeBlockKind::Fenced(info) => info.split_whitespace().next().unwrap_or(""),
                    CodeBlockKind::Indented => "",
                };
                (self.block, self.is_code) = (Block::code(language), true);
                return Some(before);
            }
            Event::End(TagEnd::CodeBlock) => {
                (self.done, self.is_code) = (range.end, false);
                return Some(std::mem::take(&mut self.block));
            }
            Event::Text(code) if self.is_code => self.block.put(&code, range),
            Event::Start(
                Tag::Paragraph
                | Tag::List(_)
                | Tag::Table(_)
                | Tag::HtmlBlock
                | Tag::Heading { .. }
                | Tag::MetadataBlock(_),
            ) => {
                self.depth += 1;
                let line_start = self.text[..range.start].trim_end_matches(' ').len();
                return (self.depth == 1).then(|| self.finish(line_start));
            }
            Event::End(
                TagEnd::Paragraph
                | TagEnd::List(_)
                | TagEnd::Table
                | TagEnd::HtmlBlock
                | TagEnd::Heading(_)
                | TagEnd::MetadataBlock(_),
            ) => {
                self.depth = self.depth.saturating_sub(1);
            }
            Event::Start(Tag::TableHead | Tag::TableRow) => return Some(self.finish(range.start)),
            Event::Start(Tag::TableCell) => self.replace(self.done..range.start, " "),
            Event::End(TagEnd::TableHead | TagEnd::TableRow) => {
                self.replace(self.done..range.end, "\n")
            }
            Event::End(TagEnd::TableCell) => self.replace(range.end..range.end, ""),
            Event::Code(code) => {
                self.replace(range.start..range.start, "");
                let start = self.block.text.len();
                match raw.find(&*code) {
                    Some(at) => {
                        self.block.copy(self.text, range.start + at..range.start + at + code.len())
                    }
                    None => self.block.put(&code, range.clone()),
                }
                self.block.mark(Face::Code, start);
                self.done = range.end;
            }
            Event::Start(Tag::Strong | Tag::Emphasis) => self.emphasis(raw, range),
            Event::Start(Tag::Link { dest_url, .. })
                if dest_url.contains(['#', '/']) && raw.starts_with('[') =>
            {
                if let Some((words, _)) = raw[1..].rsplit_once("](") {
                    self.replace(range.clone(), words.trim_matches(['*', '_', '`']));
                }
            }
            Event::InlineHtml(tag) => self.inline_tag(&tag, range),
            Event::Text(text) if raw.starts_with('&') && *text != *raw => {
                self.replace(range, &text)
            }
            Event::Text(_)
                if self.text[..range.start].ends_with('\\')
                    && raw.starts_with(['*', '_', '<', '>', '[', ']', '|', '{', '}']) =>
            {
                self.replace(range.start - 1..range.start, "");
            }
            Event::HardBreak => self.replace(range, "\n"),
            _ => {}
        }
        None
    }

    /// Only a single word is taken to be emphasised, since `a* b*` is not.
    fn emphasis(&mut self, raw: &str, range: Range<usize>) {
        let width = if raw.starts_with("**") || raw.starts_with("__") { 2 } else { 1 };
        let Some(word) = raw.get(width..raw.len().saturating_sub(width)) else { return };
        let is_glued = self.text[..range.start]
            .ends_with(|c: char| c.is_alphanumeric() || ")]>\"'".contains(c));
        if !is_glued
            && !word.contains(['\n', '`'])
            && (width == 2 || !word.contains([' ', '*']))
            && range.start >= self.done
        {
            self.replace(range.start..range.start, "");
            let start = self.block.text.len();
            self.replace(range, word.trim_start_matches('\\'));
            if width == 2 {
                self.block.mark(Face::Bold, start);
            }
        }
    }

    /// The tags that set a grammar. Any other may be a name in angle brackets.
    fn inline_tag(&mut self, tag: &str, range: Range<usize>) {
        if self.text[range.start..].starts_with("<sub>opt</sub>") {
            self.replace(range.start..range.start + "<sub>opt</sub>".len(), "ₒₚₜ");
        } else if matches!(tag, "<br>" | "<br/>" | "<br />") {
            let is_last = self.text[range.end..].trim_start_matches(' ').starts_with('\n');
            self.replace(range, if is_last { "" } else { "\n  " });
        } else if tag.starts_with("</") || tag.contains('=') || self.closes_soon(tag, range.end) {
            self.replace(range, "");
        }
    }

    fn closes_soon(&self, tag: &str, from: usize) -> bool {
        crate::notation::text::glimpse(&self.text[from..], 200)
            .contains(&format!("</{}", &tag[1..]))
    }

    /// Copies the prose up to `range`, and puts `text` in its place.
    fn replace(&mut self, range: Range<usize>, text: &str) {
        if range.start >= self.done {
            self.block.copy(self.text, self.done..range.start);
            self.block.put(text, range.clone());
            self.done = range.end;
        }
    }

    fn finish(&mut self, end: usize) -> Block {
        self.replace(end..end, "");
        std::mem::take(&mut self.block)
    }
}
