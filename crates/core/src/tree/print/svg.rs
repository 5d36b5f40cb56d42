//! A picture. Each subtree has a strip of its own, and a parent stands midway over its children.

use std::fmt::{self, Write};

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Buffer;
use super::forms::EMPTY;
use super::outline::{Item, items};
use super::text::Alphabet;
use crate::tree::Node;

/// The width of a column of text, rounded up. All sizes are in pixels.
const COLUMN: usize = 8;
const PADDING: usize = 9;
const BOX_HEIGHT: usize = 24;
const ROW: usize = 48;
const GAP: usize = 10;
/// A caption of more columns is cut short, and shown whole under the pointer.
const LONGEST_CAPTION: usize = 48;

const STYLE: &str = "<style>\
text{font:13px ui-monospace,Menlo,Consolas,'DejaVu Sans Mono',monospace;text-anchor:middle;\
white-space:pre;fill:#1f2328}path{stroke:#8c959f;fill:none}\
.node{fill:#ddeeff;stroke:#4a7fb5}.leaf{fill:#fff6d6;stroke:#b89230}\
.missing{fill:#ffebe9;stroke:#cf222e;stroke-dasharray:3}</style>";

/// Where a node stands. Until [`place`] is done, `left` and `centre` are relative.
#[derive(Clone, Copy, Default)]
struct Placement {
    parent: usize,
    /// The width of its own box.
    width: usize,
    /// The left edge of its children's strips.
    left: usize,
    centre: usize,
}

/// A node whose children are being laid side by side.
struct Open {
    index: usize,
    filled: usize,
    /// The centres of the first child and the last.
    centres: Option<(usize, usize)>,
}

pub(super) fn print(top: Node<'_>, alphabet: Alphabet, buffer: &mut Buffer<'_>) -> fmt::Result {
    let (places, width): (Vec<Placement>, usize) = place(top, alphabet);
    let deepest: usize = items(top).map(|item| item.depth).max().unwrap_or(0);
    let (width, height): (usize, usize) = (width + GAP, deepest * ROW + BOX_HEIGHT + 2 * GAP);
    write!(
        buffer.line()?,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\">\n{STYLE}\n\
         <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>"
    )?;
    let mut caption: String = String::new();
    for (item, place) in items(top).zip(&places) {
        let out: &mut String = buffer.line()?;
        let (x, y): (usize, usize) = (place.centre + GAP / 2, item.depth * ROW + GAP);
        if item.depth > 0 {
            let parent: usize = places[place.parent].centre + GAP / 2;
            write!(out, "<path d=\"M{parent} {}L{x} {y}\"/>", y - ROW + BOX_HEIGHT)?;
        }
        let (class, radius): (&str, usize) = match item.entry {
            Some(entry) if !entry.has_text() => ("node", BOX_HEIGHT / 2),
            Some(entry) if entry.node.is_missing() => ("missing", 2),
            _ => ("leaf", 2),
        };
        write!(
            out,
            "<rect class=\"{class}\" x=\"{}\" y=\"{y}\" width=\"{}\" height=\"{BOX_HEIGHT}\" \
             rx=\"{radius}\"/><text x=\"{x}\" y=\"{}\">",
            x - place.width / 2,
            place.width,
            y + BOX_HEIGHT * 2 / 3,
        )?;
        let shown: usize = fit(item, alphabet, &mut caption).len();
        push_escaped(out, &caption[..shown]);
        if shown < caption.len() {
            out.push_str("…<title>");
            push_escaped(out, &caption);
            out.push_str("</title>");
        }
        out.push_str("</text>");
    }
    buffer.line()?.push_str("</svg>");
    Ok(())
}

/// The places of the items, and the width of them all.
fn place(top: Node<'_>, alphabet: Alphabet) -> (Vec<Placement>, usize) {
    let mut places: Vec<Placement> = Vec::new();
    // The first is no node: it takes the top as its child.
    let mut open: Vec<Open> = vec![Open { index: 0, filled: 0, centres: None }];
    let mut caption: String = String::new();
    for item in items(top) {
        close_below(item.depth, &mut open, &mut places);
        let width: usize = fit(item, alphabet, &mut caption).width().max(1) * COLUMN + 2 * PADDING;
        places.push(Placement { parent: open[item.depth].index, width, ..Placement::default() });
        open.push(Open { index: places.len() - 1, filled: 0, centres: None });
    }
    close_below(0, &mut open, &mut places);
    for index in 1..places.len() {
        let origin: usize = places[places[index].parent].left;
        places[index].left += origin;
        places[index].centre += origin;
    }
    (places, open[0].filled)
}

/// Gives each node that is open at `depth` or deeper a strip among its siblings.
fn close_below(depth: usize, open: &mut Vec<Open>, places: &mut [Placement]) {
    while let [.., parent, node] = &mut open[depth..] {
        let place: &mut Placement = &mut places[node.index];
        let half: usize = (place.width + GAP) / 2;
        let middle: usize = node.centres.map_or(0, |(first, last)| first.midpoint(last));
        // A parent that is wider than its children pushes them to the right.
        place.left = parent.filled + half.saturating_sub(middle);
        place.centre = place.left + middle;
        parent.filled = (place.left + node.filled).max(place.centre + half);
        parent.centres = Some((parent.centres.map_or(place.centre, |(at, _)| at), place.centre));
        open.pop();
    }
}

/// Puts the item's caption in `caption`, and returns as much as a box holds.
fn fit<'c>(item: Item<'_>, alphabet: Alphabet, caption: &'c mut String) -> &'c str {
    caption.clear();
    match item.entry {
        Some(entry) => entry.push_caption(caption, alphabet),
        None => caption.push_str(EMPTY),
    }
    let mut columns: usize = 0;
    let end: Option<usize> = caption.find(|c: char| {
        columns += c.width().unwrap_or(0);
        columns > LONGEST_CAPTION
    });
    &caption[..end.unwrap_or(caption.len())]
}

fn push_escaped(out: &mut String, text: &str) {
    for c in text.chars() {
        match c {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            _ => out.push(c),
        }
    }
}
