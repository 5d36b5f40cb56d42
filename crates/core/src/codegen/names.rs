//! Rust names for whatever a grammar calls its rules, tokens and nodes.

use rustc_hash::{FxHashMap, FxHashSet};

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv \
    pub ref return self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield";

/// The names that a generated parser uses itself.
const RESERVED: &str = "fold guard input kind leaf main mark operator operators parse provisional right scan skip state \
    success suffix turn whole_input";

/// The keywords that cannot be raw identifiers, and the methods that every view has.
const NO_METHODS: &str = "crate self super node span text view clone fmt";

const PUNCTUATION: &str = "!bang \"quote #hash $dollar %percent &amp 'prime (left_paren \
    )right_paren *star +plus ,comma -minus .dot /slash :colon ;semicolon <less =equals >greater \
    ?question @at [left_bracket \\backslash ]right_bracket ^caret _underscore `backtick \
    {left_brace |bar }right_brace ~tilde";

/// How many words of a text make its name.
const MOST_WORDS: usize = 8;

/// Names that differ from each other.
#[derive(Default)]
pub(super) struct Names {
    taken: FxHashSet<String>,
    /// The last number that each name was given.
    counts: FxHashMap<String, usize>,
}

impl Names {
    pub fn without(taken: &[&str]) -> Self {
        Self { taken: taken.iter().map(|&name| name.to_owned()).collect(), ..Self::default() }
    }

    /// In snake case.
    pub fn function(&mut self, text: &str) -> String {
        let name: String = words(text, "rule").join("_");
        let is_reserved: bool = is_among(KEYWORDS, &name) || is_among(RESERVED, &name);
        self.unique(if is_reserved { name + "_rule" } else { name }, "_")
    }

    /// In snake case, and as near to `text` as Rust allows.
    pub fn method(&mut self, text: &str) -> String {
        let name: String = words(text, "item").join("_");
        let name: String = self.unique(name, "_");
        match () {
            () if is_among(NO_METHODS, &name) => name + "_",
            () if is_among(KEYWORDS, &name) => format!("r#{name}"),
            () => name,
        }
    }

    /// `name` itself, or with a number if it is taken.
    pub fn exactly(&mut self, name: String) -> String {
        self.unique(name, "")
    }

    /// In camel case. `noun` goes before a name that cannot stand alone.
    pub fn variant(&mut self, text: &str, noun: &str) -> String {
        let capital = |word: &String| word[..1].to_ascii_uppercase() + &word[1..];
        let mut words: Vec<String> = words(text, noun);
        if words == ["self"] {
            words.push(noun.to_owned());
        }
        self.unique(words.iter().map(capital).collect(), "")
    }

    /// In capitals.
    pub fn constant(&mut self, text: &str) -> String {
        self.unique(text.to_ascii_uppercase(), "_")
    }

    fn unique(&mut self, stem: String, joint: &str) -> String {
        let mut name: String = stem.clone();
        while !self.taken.insert(name.clone()) {
            let count: &mut usize = self.counts.entry(stem.clone()).or_insert(1);
            *count += 1;
            name = format!("{stem}{joint}{count}");
        }
        name
    }
}

fn is_among(words: &str, name: &str) -> bool {
    words.split(' ').any(|word| word == name)
}

/// Words of ASCII, in lower case. There is at least one, and the first begins with a letter.
fn words(text: &str, noun: &str) -> Vec<String> {
    let is_wordy: bool = text.contains(|c: char| c.is_ascii_alphanumeric());
    let mut spelt: String = String::new();
    let mut last: char = ' ';
    for c in text.chars() {
        let name: Option<&str> = PUNCTUATION.split(' ').find_map(|entry| entry.strip_prefix(c));
        match (c, name) {
            _ if c.is_ascii_alphanumeric() => {
                spelt.extend((c.is_ascii_uppercase() && last.is_ascii_lowercase()).then_some('_'));
                spelt.push(c.to_ascii_lowercase());
            }
            ('_' | '-' | ' ' | '<' | '>', _) if is_wordy => spelt.push('_'),
            (_, Some(name)) => spelt += &format!("_{name}_"),
            ('\n', _) => spelt += "_newline_",
            _ => spelt += &format!("_u{:x}_", u32::from(c)),
        }
        last = c;
    }
    let words = spelt.split('_').filter(|word| !word.is_empty()).take(MOST_WORDS);
    let mut words: Vec<String> = words.map(str::to_owned).collect();
    if words.first().is_none_or(|word| word.starts_with(|c: char| c.is_ascii_digit())) {
        words.insert(0, noun.to_owned());
    }
    words
}

/// `text` as one line of a comment. What cannot be seen is escaped.
pub(super) fn visible(text: &str) -> String {
    let escaped = |c: char| match c {
        '\'' | '"' | '\\' => c.to_string(),
        _ => c.escape_debug().to_string(),
    };
    text.chars().map(escaped).collect::<String>().trim_end().to_owned()
}

/// A doc comment that shows `lines` as they are.
pub(super) fn listing(lines: impl IntoIterator<Item = String>) -> String {
    let lines = lines.into_iter().map(|line| format!("/// {}\n", visible(&line)));
    format!("/// ```text\n{}/// ```\n", lines.collect::<String>())
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::Names;

    #[test]
    fn functions_are_distinct_and_no_keywords() {
        let mut names = Names::default();
        let texts = ["OutExp", "out-exp", "out_exp_2", "fn", "E'", "2d", "é", "input", ""];
        assert_eq!(
            texts.map(|text| names.function(text)).join(" "),
            "out_exp out_exp_2 out_exp_2_2 fn_rule e_prime rule_2d ue9 input_rule rule"
        );
    }

    #[test]
    fn variants_spell_punctuation_out() {
        let mut names = Names::default();
        let texts = ["<=", "post++", "self", "if", "IF", "\n", "*/", "_", "0"];
        assert_eq!(
            texts.map(|text| names.variant(text, "token")).join(" "),
            "LessEquals PostPlusPlus SelfToken If If2 Newline StarSlash Underscore Token0"
        );
    }
}
