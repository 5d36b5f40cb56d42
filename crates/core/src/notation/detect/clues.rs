//! A count of the things in a grammar's rules that tell one notation from another.

#[derive(Debug, Default)]
pub struct Clues {
    pub rules: usize,
    /// Rules with a name in angle brackets.
    pub angled: usize,
    /// Rules that end in `;` or `.`.
    pub terminated: usize,
    /// Rules whose name and sign have a line to themselves.
    pub hanging: usize,
    /// Those of them whose next line is at the left edge, as text from a PDF is.
    pub flush: usize,
    /// Rules with a number before them.
    pub numbered: usize,
    pub quoted: usize,
    pub single_quoted: usize,
    pub curly_quoted: usize,
    /// A backslash that can only stand for itself: `'\'`.
    pub plain_backslashes: usize,
    pub undefined_words: usize,
    pub bars: usize,
    /// Bars that start or end a line.
    pub outer_bars: usize,
    pub slashes: usize,
    pub commas: usize,
    pub groups: usize,
    pub options: usize,
    pub braces: usize,
    /// `X*`, `X+`, `X?`, `X{2}` and `X list ','`.
    pub postfixes: usize,
    /// `{ }...`, as in SQL's grammar.
    pub ellipses: usize,
    pub labels: usize,
    pub regexes: usize,
    pub classes: usize,
    /// Square brackets that could hold an option or a class.
    pub squares: usize,
    /// `#xN`.
    pub codes: usize,
    /// `'a'..'z'`.
    pub ranges: usize,
    /// `A - B`.
    pub exceptions: usize,
    /// Rule numbers and constraint notes.
    pub w3c_marks: usize,
    /// `%xN`, `=/`, `*X` and `2X`.
    pub abnf_marks: usize,
    /// `; text` at the end of a line.
    pub abnf_comments: usize,
    /// Uses of ABNF's core rules.
    pub core_names: usize,
    /// Punctuation that no operator explains.
    pub strays: usize,
    /// `E + T` and `( E )`: valid with operators, but hardly meant so.
    pub infixes: usize,
}

impl Clues {
    pub fn is_terminated(&self) -> bool {
        2 * self.terminated > self.rules
    }

    /// Whether there is no need to look further.
    pub fn is_surely_abnf(&self) -> bool {
        self.abnf_marks >= 8
            && self.quoted > 0
            && self.angled + self.bars + self.repeats() + self.terminated == 0
    }

    pub fn repeats(&self) -> usize {
        self.postfixes + self.braces
    }

    pub fn patterns(&self) -> usize {
        self.regexes + self.classes + self.codes + self.ranges
    }
}
