//! Lines and columns.

use unicode_width::UnicodeWidthStr;

const WIDTH: usize = 80;
/// A longer head gets no column of bars under its sign.
const MOST_INDENT: usize = 32;
/// This many alternatives of one item each fill their lines, as in a list of keywords.
const LEAST_IN_TABLE: usize = 8;

/// `head`, which ends in the defining sign, and its alternatives: on one line if they fit.
pub fn rule(head: &str, bar: &str, alternatives: &[Vec<String>], has_labels: bool) -> String {
    let line: String = format!("{head} {}", alternatives.join(&bar.to_owned()).join(" "));
    if line.width() <= WIDTH && !has_labels {
        return line;
    }
    let indent: usize = if head.width() <= MOST_INDENT { head.width() - 1 } else { 4 };
    let is_table: bool =
        alternatives.len() >= LEAST_IN_TABLE && alternatives.iter().all(|words| words.len() == 1);
    let mut lines: Lines = Lines { text: head.to_owned(), column: head.width() };
    for (index, words) in alternatives.iter().enumerate() {
        if index > 0 && is_table && lines.fits(&format!("{bar} {}", words[0])) {
            lines.push(bar);
        } else if index > 0 {
            lines.start(indent - 1);
            lines.push(bar);
        }
        for (place, word) in words.iter().enumerate() {
            // A line that starts with `-` or `=>` would not read as more of the same item.
            if place > 0 && !lines.fits(word) && word != "-" && !word.starts_with("=>") {
                lines.start(indent + 3);
            }
            lines.push(word);
        }
    }
    lines.text
}

/// As many lines as it takes, each starting with `directive`.
pub fn list(directive: &str, arguments: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for argument in arguments {
        match lines.last_mut().filter(|line| line.width() + argument.width() < WIDTH) {
            Some(line) => *line += &format!(" {argument}"),
            None => lines.push(format!("{directive} {argument}")),
        }
    }
    lines
}

struct Lines {
    text: String,
    column: usize,
}

impl Lines {
    fn fits(&self, word: &str) -> bool {
        self.column + word.width() < WIDTH
    }

    fn start(&mut self, indent: usize) {
        self.text += &format!("\n{:indent$}", "");
        self.column = indent;
    }

    fn push(&mut self, word: &str) {
        self.text += &format!(" {word}");
        self.column += 1 + word.width();
    }
}
