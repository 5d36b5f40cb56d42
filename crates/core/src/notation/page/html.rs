//! HTML, and XML such as that of RFCs, as a browser would lay it out.

use std::ops::Range;

use super::block::{Block, Face, Genre};
use super::tags::{Item, attribute, items, tag_name};
use crate::notation::text::glimpse;
use crate::notation::text::head::Head;

/// The elements that keep their white space.
const LISTINGS: [&str; 9] = [
    "pre",
    "artwork",
    "sourcecode",
    "emu-grammar",
    "xmp",
    "listing",
    "programlisting",
    "screen",
    "eg",
];
/// The other elements that stand on lines of their own.
const PARAGRAPHS: [&str; 24] = [
    "p",
    "div",
    "table",
    "tr",
    "dl",
    "dt",
    "dd",
    "ul",
    "ol",
    "li",
    "blockquote",
    "section",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "hr",
    "t",
    "figure",
    "details",
    "emu-production",
    "emu-rhs",
];

pub fn blocks(text: &str) -> Vec<Block> {
    blocks_within(text, 0..text.len())
}

/// Whether `text` starts with a comment or a tag of HTML, and not with a name in angle brackets.
pub fn starts_with_element(text: &str) -> bool {
    let text = text.trim_start();
    let name = tag_name(text.trim_start_matches(['<', '/'])).to_lowercase();
    let is_known = LISTINGS.contains(&name.as_str()) || PARAGRAPHS.contains(&name.as_str());
    (is_known || text.starts_with("<!--")) && Head::at(text).is_none()
}

pub fn blocks_within(text: &str, within: Range<usize>) -> Vec<Block> {
    let mut layout = Layout::default();
    for (item, range) in items(text, within) {
        match item {
            Item::Text if layout.listings > 0 => layout.block.copy(text, range),
            Item::Text => layout.shorthands(text, range),
            Item::Entity(character) => layout.block.put(&character, range),
            Item::Start(name, attributes) => layout.start(&name, attributes, range),
            Item::End(name) => layout.end(&name),
        }
    }
    layout.finish_block();
    layout.blocks
}

#[derive(Default)]
struct Layout {
    blocks: Vec<Block>,
    block: Block,
    /// The open elements that hold rules together, the innermost last.
    containers: Vec<Container>,
    listings: usize,
    /// The element that set the face, and where it began.
    face: Option<(String, Face, usize)>,
    subscript: usize,
    is_bikeshed: bool,
}

struct Container {
    name: String,
    /// `None` if nothing says that it holds code.
    label: Option<String>,
    /// How many plain elements of the same name are open within it.
    nested: usize,
}

impl Layout {
    fn start(&mut self, name: &str, attributes: &str, range: Range<usize>) {
        let class = ["class", "type", "highlight", "lang", "dfn-type"]
            .map(|it| attribute(attributes, it))
            .join(" ");
        let class = class.trim();
        let is_grammar = || Block::code(class).genre == Genre::Grammar;
        let is_listing = LISTINGS.contains(&name);
        if is_listing || PARAGRAPHS.contains(&name) {
            let is_own = matches!(name, "emu-grammar" | "emu-production");
            let outer = self.containers.last().and_then(|it| it.label.as_ref());
            let label = if is_own || (is_grammar() && !matches!(name, "tr" | "dt" | "dd" | "li")) {
                Some(format!("{name} {class}"))
            } else {
                (is_listing && outer.is_none()).then(|| class.to_owned())
            };
            self.listings += usize::from(is_listing);
            self.is_bikeshed |= is_listing && class == "metadata";
            return self.open(name, label);
        }
        let is_terminal = || {
            ["terminal", "literal", "keyword"]
                .iter()
                .any(|it| class.split([' ', '-', '_']).any(|word| word == *it))
                && !class.contains("non")
        };
        let face = match name {
            // The language of a listing is often on the `code` within it.
            "code"
                if self.listings > 0
                    && self.block.text.trim().is_empty()
                    && self.block.label.is_empty()
                    && !class.is_empty() =>
            {
                self.block = Block::code(class);
                None
            }
            "br" => {
                return self.block.put(
                    if self.listings > 0 || self.containers.is_empty() { "\n" } else { "\n  " },
                    range,
                );
            }
            "td" | "th" => {
                return self.block.put(if self.block.text.is_empty() { "" } else { " " }, range);
            }
            "xref" if attributes.ends_with('/') => {
                return self.block.put(attribute(attributes, "target"), range);
            }
            "sub" => return self.subscript = self.block.text.len(),
            "code" | "tt" | "kbd" | "samp" | "emu-t" => Some(Face::Code),
            "b" | "strong" => Some(Face::Bold),
            "span" if self.listings == 0 && is_terminal() => Some(Face::Code),
            // What holds a link or a name is no terminal.
            "a" | "i" | "em" | "var" => return self.face = None,
            _ => None,
        };
        if let Some(face) = face {
            self.face = Some((name.to_owned(), face, self.block.text.len()));
        }
    }

    fn open(&mut self, name: &str, label: Option<String>) {
        if label.is_some() || matches!(name, "table" | "dl") {
            self.finish_block();
            let label = label.or_else(|| self.containers.last()?.label.clone());
            self.containers.push(Container { name: name.to_owned(), label, nested: 0 });
            return self.finish_block();
        }
        match self.containers.last_mut() {
            // Each row is a block, so that a table may hold rules and other things.
            Some(_) if name == "tr" => self.finish_block(),
            Some(container) => {
                container.nested += usize::from(container.name == name);
                self.block.end_line();
                let is_body =
                    matches!(name, "dd" | "emu-rhs") || self.block.text.trim_end().ends_with(':');
                self.block.add(if is_body && self.block.text.ends_with('\n') { "  " } else { "" });
            }
            None => self.finish_block(),
        }
    }

    fn end(&mut self, name: &str) {
        if let Some((_, face, start)) = self.face.take_if(|face| face.0 == name)
            && self.block.text.get(start..).is_some_and(|content| !content.trim().contains('\n'))
        {
            self.block.mark(face, start);
        }
        if name == "sub" && self.block.text.get(self.subscript..) == Some("opt") {
            self.block.text.replace_range(self.subscript.., "ₒₚₜ");
        }
        if !LISTINGS.contains(&name) && !PARAGRAPHS.contains(&name) {
            return;
        }
        self.listings = self.listings.saturating_sub(usize::from(LISTINGS.contains(&name)));
        match self.containers.last_mut() {
            Some(container) if container.name == name && container.nested == 0 => {
                self.containers.pop();
                self.finish_block();
            }
            Some(container) => {
                container.nested -= usize::from(container.name == name);
                self.block.end_line();
            }
            None => self.finish_block(),
        }
    }

    /// Bikeshed's sources write a link as `[=name=]`, and code in back quotes.
    fn shorthands(&mut self, text: &str, Range { start: mut at, end }: Range<usize>) {
        while let Some(found) = text[at..end].find(['[', '`']) {
            let near = glimpse(&text[at + found..end], 100);
            let link =
                near.strip_prefix("[=").and_then(|rest| rest.split_once("=]")).map(|it| (2, it.0));
            let code =
                near.strip_prefix('`').and_then(|rest| rest.split_once('`')).map(|it| (1, it.0));
            let Some((width, content)) = link.or(code).filter(|_| self.is_bikeshed) else {
                self.words(text, at..at + found + 1);
                at += found + 1;
                continue;
            };
            self.words(text, at..at + found);
            let (start, first) = (self.block.text.len(), at + found + width);
            self.block.copy(text, first..first + content.len());
            self.block.mark(Face::Code, if width == 1 { start } else { usize::MAX });
            at = first + content.len() + width;
        }
        self.words(text, at..end);
    }

    /// Outside a listing, a run of white space is one space.
    fn words(&mut self, text: &str, range: Range<usize>) {
        let mut at = range.start;
        for run in text.as_bytes()[range]
            .chunk_by(|one, other| one.is_ascii_whitespace() == other.is_ascii_whitespace())
        {
            if !run[0].is_ascii_whitespace() {
                self.block.copy(text, at..at + run.len());
            } else if !self.block.text.is_empty() && !self.block.text.ends_with([' ', '\n']) {
                self.block.put(" ", at..at + run.len());
            }
            at += run.len();
        }
    }

    fn finish_block(&mut self) {
        let label = self.containers.last().and_then(|container| container.label.as_deref());
        let block =
            std::mem::replace(&mut self.block, label.map_or_else(Block::default, Block::code));
        self.blocks.extend(Some(block).filter(|block| !block.text.is_empty()));
        self.face = None;
    }
}
