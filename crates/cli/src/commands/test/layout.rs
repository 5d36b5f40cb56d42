//! S-expressions as words, and laid out on lines so that a diff is easy to read.

const WIDTH: usize = 78;
/// Deeper lines are indented no further, so that the text stays linear.
const DEEPEST_INDENT: usize = 20;

/// The brackets and atoms of `text`. It need not be well formed.
pub fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        let length: usize = match text.chars().next()? {
            '(' | ')' => 1,
            quote @ ('\'' | '"') => quoted_length(text, quote),
            _ => text.find(|c: char| c.is_whitespace() || "()".contains(c)).unwrap_or(text.len()),
        };
        let word: &str;
        (word, text) = text.split_at(length);
        Some(word)
    })
}

fn quoted_length(text: &str, quote: char) -> usize {
    let mut is_escaped: bool = true;
    let end: Option<usize> = text.find(|c: char| {
        let closes: bool = c == quote && !is_escaped;
        is_escaped = c == '\\' && !is_escaped;
        closes
    });
    end.map_or(text.len(), |end| end + 1)
}

/// A list that fits stays on one line. Of any other, each child gets a line of its own.
pub fn wrap(text: &str) -> String {
    let words: Vec<&str> = words(text).collect();
    let mut wrapped: String = String::new();
    // For each open list, whether its children get lines.
    let mut open: Vec<bool> = Vec::new();
    for (index, &word) in words.iter().enumerate() {
        let indent: usize = 2 * open.len().min(DEEPEST_INDENT);
        let is_broken: bool = open.last().copied().unwrap_or(true);
        if index > 0 && word != ")" && words[index - 1] != "(" {
            wrapped += &if is_broken { format!("\n{:indent$}", "") } else { " ".to_owned() };
        }
        wrapped += word;
        match word {
            "(" => open.push(is_broken && !fits(&words[index..], WIDTH - indent)),
            ")" => drop(open.pop()),
            _ => {}
        }
    }
    wrapped
}

/// Whether the list that `words` start with takes at most `room` bytes.
fn fits(words: &[&str], room: usize) -> bool {
    let (mut depth, mut used): (usize, usize) = (0, 0);
    for &word in words {
        match word {
            "(" => (depth, used) = (depth + 1, used + 1),
            ")" => (depth, used) = (depth - 1, used + 1),
            atom => used += atom.len() + 1,
        }
        if depth == 0 || used > room {
            break;
        }
    }
    used <= room
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::{words, wrap};

    #[test]
    fn quoted_atoms_keep_their_spaces_and_brackets() {
        let found: Vec<&str> = words(r#"(E' '(' "a \" )"  '\\' 'open"#).collect();
        assert_eq!(found, ["(", "E'", "'('", r#""a \" )""#, r"'\\'", "'open"]);
    }

    #[test]
    fn only_a_long_list_is_broken() {
        assert_eq!(wrap("( +\n(+ a  b) c )"), "(+ (+ a b) c)");
        let long = "x".repeat(70);
        assert_eq!(wrap(&format!("(f (g a b) {long})")), format!("(f\n  (g a b)\n  {long})"));
        assert_eq!(wrap(") a ("), ")\na\n(");
    }
}
